//! The keys of a JSON object, each with the text of its value.

pub(super) struct Members<'a> {
    /// The whole object.
    pub(super) text: &'a str,
    pub(super) all: Vec<(String, &'a str)>,
}

impl<'a> Members<'a> {
    /// The members that have one of these `keys`.
    pub(super) fn among(&self, keys: &[&str]) -> impl Iterator<Item = (&str, &'a str)> {
        let members = self.all.iter().map(|(key, value)| (key.as_str(), *value));
        members.filter(|(key, _)| keys.contains(key))
    }

    /// The value of `key`, unless it is null.
    pub(super) fn get(&self, key: &str) -> Option<&'a str> {
        let (_, value) = self.among(&[key]).next()?;
        (value != "null").then_some(value)
    }
}
