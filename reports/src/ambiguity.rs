//! A gap in a specification, as plain data for a report.

#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub language: String,
    /// The id of its reading.
    pub id: String,
    pub section: String,
    pub question: String,
    /// A program whose result depends on the answer.
    pub witness: String,
    pub input: String,
    pub answers: Vec<Answer>,
}

/// One option of a reading.
#[derive(Clone, Debug)]
pub struct Answer {
    pub name: String,
    pub meaning: String,
    pub is_default: bool,
    /// What the witness does under it.
    pub result: String,
}
