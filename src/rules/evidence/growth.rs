//! Words for how an item grows. If a change resized it, its own numbers come first.

use crate::cobol::ItemId;
use crate::convert::Sizes;

use crate::rules::context::Context;

/// "REC grows from 354 to 1014 bytes", or what the change did to it.
pub fn growth(context: &Context, id: ItemId, name: &str, sizes: Sizes) -> String {
    match former_sizes(context, id) {
        Some(former) if context.analysis.totals(id) == Some(sizes) && former != sizes => {
            change(name, former, sizes)
        }
        _ => format!("{name} grows from {} to {} bytes", sizes.source, sizes.converted),
    }
}

pub fn change(name: &str, former: Sizes, sizes: Sizes) -> String {
    let (source, converted) = (
        format!("from {} to {}", former.source, sizes.source),
        format!("from {} to {}", former.converted, sizes.converted),
    );
    if former.source == sizes.source {
        format!("this change takes {name} {converted} bytes after conversion")
    } else if !former.differ() && !sizes.differ() {
        format!("this change takes {name} {source} bytes")
    } else {
        format!("this change takes {name} {source} bytes, and after conversion {converted}")
    }
}

fn former_sizes(context: &Context, id: ItemId) -> Option<Sizes> {
    context.before?.totals(context.links()?.old(id)?)
}
