//! The thresholding kernel.
