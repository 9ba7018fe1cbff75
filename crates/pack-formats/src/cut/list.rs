//! A cut list, as CSV or xlsx.

use std::path::Path;

use pack_problems::cut::{Item, Order, Problem, Stock};

use super::Overrides;
use crate::Error;
use crate::table::{COUNT, Column, LABEL, Table};

const COLUMNS: [Column; 5] = [
    Column {
        headings: &[
            "length",
            "cutlength",
            "len",
            "l",
            "size",
            "länge",
            "laenge",
            "lengte",
            "longueur",
        ],
        required: true,
    },
    COUNT,
    LABEL,
    Column {
        headings: &["material", "profile", "section", "materiaal", "matériau"],
        required: false,
    },
    Column { headings: &["stock", "stocklength"], required: false },
];

/// `None` if the file has no column of lengths.
pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    overrides: &Overrides,
) -> Result<Option<Problem>, Error> {
    let Some(table) = Table::read(path, bytes, &COLUMNS, overrides.decimal)? else {
        return Ok(None);
    };
    if !table.has(1) {
        tracing::warn!(
            "{}: no column is headed \"count\" or \"qty\", so each row is one piece",
            path.display()
        );
    }
    let mut order = Order::default();
    for [length, count, label, material, stock] in table.rows() {
        let mut item = Item::new(length.length(str::parse)?, count.count()?);
        (item.label, item.material) = (label.text().to_owned(), material.text().to_owned());
        if !stock.text().is_empty() && order.stock.len() <= Problem::MAX_STOCK {
            let mut stock = Stock::new(stock.length(str::parse)?);
            stock.material.clone_from(&item.material);
            if !order.stock.contains(&stock) {
                order.stock.push(stock);
            }
        }
        order.items.push(item);
    }
    overrides.problem(order).map(Some).map_err(|(error, cause)| {
        let column = |key| COLUMNS.iter().position(|column| column.headings[0] == key);
        let cell = error.and_then(|error| Some(table.rows().nth(error.item?)?[column(error.key)?]));
        cell.map_or_else(|| Error::new(path, &cause), |cell| cell.error(&cause))
    })
}
