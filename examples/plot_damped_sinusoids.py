"""
Fit damped sinusoids
====================

Two decaying tones in noise, found with no starting guess and no given count. The lower
panel shows the error against the frequency of one tone.
"""

from matplotlib import pyplot

from sklearn_globopt import DampedSinusoidRegressor, SinusoidFitDisplay
from sklearn_globopt.datasets import make_damped_sinusoids

X, y, true = make_damped_sinusoids(
    400, 2, noise=0.1, return_params=True, random_state=0
)
model = DampedSinusoidRegressor().fit(X, y)
print("True frequencies:", true.frequencies)
print("Fitted:          ", model.frequencies_)
print("Standard errors: ", model.standard_errors_.frequencies)
SinusoidFitDisplay.from_estimator(model, X, y)
pyplot.show()
