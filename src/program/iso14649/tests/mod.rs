//! Programs written for the purpose, measured on the cut stock.
