//! Changes the number of a `val` in the declarations, as a slider does.

use super::PageEdit;
use crate::experiment::constants;

impl PageEdit<'_> {
    /// Replaces the literal of a constant, and leaves the text around it as it is.
    pub fn set_constant(&mut self, name: &str, value: f64) {
        let all = constants(&self.net.declarations);
        let Some(constant) = all.iter().find(|each| each.name == name) else { return };
        if value.is_finite() && value != constant.value {
            self.net
                .declarations
                .replace_range(constant.literal.clone(), &constant.to_literal(value));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::{Net, PageId};

    fn set(text: &str, name: &str, value: f64) -> String {
        let mut net = Net::default();
        net.declarations = text.into();
        PageEdit::new(&mut net, PageId::Top).set_constant(name, value);
        net.declarations
    }

    #[test]
    fn a_rewritten_literal_keeps_its_type_and_its_surroundings() {
        assert_eq!(set("val é = 0.5; (* 0.5 *)", "é", 2.0), "val é = 2.0; (* 0.5 *)");
        assert_eq!(set("val x = 0.5;", "x", 0.1 + 0.2), "val x = 0.3;");
        assert_eq!(set("val n=5;", "n", -2.6), "val n=~3;");
        assert_eq!(set("val n = 5;", "n", f64::NAN), "val n = 5;");
        for value in [1e-9, -2.5e-7, 3e21] {
            assert_eq!(constants(&set("val x = 1.0;", "x", value))[0].value, value);
        }
    }
}
