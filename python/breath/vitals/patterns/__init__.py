"""The eight breathing patterns (Saeed et al. 2022): features, the model, and its training."""
