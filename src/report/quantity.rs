//! The names and the units of a load's quantities.

use super::{Locale, Units, short};
use crate::analysis::Quantity;

impl Locale {
    pub fn quantity_name(self, quantity: Quantity) -> String {
        self.text(match quantity {
            Quantity::Rate => "quantity-rate",
            Quantity::Force => "quantity-force",
            Quantity::Power => "quantity-power",
            Quantity::Torque => "quantity-torque",
            Quantity::Depth => "quantity-depth",
            Quantity::Width => "quantity-width",
        })
    }
}

impl Units {
    /// What to divide a value by to show it, and the symbol that it then has.
    pub fn unit_of(self, quantity: Quantity) -> (f64, &'static str) {
        match (quantity, self) {
            (Quantity::Rate, Self::Mm) => (1000.0, "cm³/min"),
            (Quantity::Rate, Self::Inch) => (self.mm().powi(3), "in³/min"),
            (Quantity::Force, _) => self.force_unit(),
            (Quantity::Power, _) => self.power_unit(),
            (Quantity::Torque, Self::Mm) => (1.0, "N·m"),
            (Quantity::Torque, Self::Inch) => (self.force_unit().0 * self.mm() / 1000.0, "lbf·in"),
            (Quantity::Depth | Quantity::Width, _) => (self.mm(), self.symbol()),
        }
    }

    /// To about three digits.
    pub fn amount(self, quantity: Quantity, value: f64) -> String {
        let (size, symbol) = self.unit_of(quantity);
        let decimals = [100.0, 10.0, 1.0].iter().filter(|&&bound| value / size < bound).count();
        format!("{} {symbol}", short(value / size, decimals))
    }
}
