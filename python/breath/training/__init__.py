"""Fitting pattern models. Only `gr_breath train` imports this, and with it scikit-learn."""
