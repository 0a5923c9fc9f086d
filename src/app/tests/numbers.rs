//! Number fields take what people type, and name what they cannot.

use egui::Key;

use super::harness::User;

#[test]
fn a_decimal_comma_is_understood_and_an_ambiguous_one_is_named() {
    let mut user = User::with_net(r#"Net(format: 1, declarations: "val load = 0.5;")"#);
    user.press_with(egui::Modifiers::COMMAND, Key::Num3);
    user.fill("load", "0,75");
    user.press(Key::Enter);
    assert_eq!(user.net().declarations, "val load = 0.75;");

    user.fill("load", "1,500");
    user.press(Key::Enter);
    assert_eq!(user.net().declarations, "val load = 0.75;");
    assert!(user.sees("could mean 1500 or 1.500"));
}
