//! Weighted fair sharing of one thread, as in stride scheduling.
//!
//! Each job is charged what it used, divided by its weight at the time. The least charged goes next.

/// The position of the job whose turn is next. Ties go to the first.
pub fn least_charged<C: PartialOrd>(charges: impl IntoIterator<Item = C>) -> Option<usize> {
    let mut least: Option<(usize, C)> = None;
    for (position, charge) in charges.into_iter().enumerate() {
        if least.as_ref().is_none_or(|(_, so_far)| charge < *so_far) {
            least = Some((position, charge));
        }
    }
    least.map(|(position, _)| position)
}
