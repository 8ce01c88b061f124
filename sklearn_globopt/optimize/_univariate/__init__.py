"""Methods for one variable: the General Scheme of the thesis, and our default."""
