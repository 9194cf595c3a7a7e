//! What is carried, and in what form.
