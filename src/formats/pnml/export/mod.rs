//! Writes PNML: a place/transition net for every tool, and the whole net for Tokenplay.

mod flatten;
mod markup;
#[cfg(test)]
mod tests;
mod unfold;

use super::embedded::Digests;
use crate::drawing::layout;
use crate::formats::export::Written;
use crate::formats::{Omissions, to_ron, xml};
use crate::net::Net;
use crate::task::Progress;

pub fn write(net: &Net) -> Written<String> {
    write_with(net, Omissions::default())
}

/// Writes a plain net with a place for each colour and a transition for each binding.
pub fn write_unfolded(net: &Net, progress: &Progress) -> Written<String> {
    let mut omissions = Omissions::default();
    let mut plain = unfold::unfold(net, &mut omissions, progress)?;
    layout::try_complete(&mut plain, progress)?;
    write_with(&plain, omissions)
}

fn write_with(net: &Net, mut omissions: Omissions) -> Written<String> {
    let visible = markup::visible(&net.name, &flatten::flatten(net, &mut omissions));
    // The digests are taken from the net as read back, so they match what a later reading will
    // find.
    let digests = xml::parse(&markup::document(&visible), |root| {
        let ignored = &mut Omissions::default();
        let (net, structure) = super::read_visible(super::first_net(root, ignored)?, ignored)?;
        Ok(Digests::of(&net, &structure))
    })?;
    Ok((markup::document(&(visible + &digests.element(&to_ron(net)))), omissions.into_vec()))
}
