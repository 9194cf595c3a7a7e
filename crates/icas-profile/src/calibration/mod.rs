//! Press verification and plate curves.
