"""The one fitter: any model to any batch of curves."""
