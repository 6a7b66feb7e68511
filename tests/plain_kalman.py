"""The driver's Kalman model in filterpy, as the peer of the project's own filter."""

import numpy as np
from filterpy.common import Q_discrete_white_noise
from filterpy.kalman import KalmanFilter

RATE, ACCELERATION, NOISE = 25, 3.0, 0.1


def plain_kalman(first):
    kalman = KalmanFilter(dim_x=2, dim_z=1)
    kalman.x, kalman.P = np.array([first, 0.0]), np.diag([NOISE**2, ACCELERATION**2])
    kalman.F, kalman.H = np.array([[1, 1 / RATE], [0, 1]]), np.array([[1.0, 0]])
    kalman.Q, kalman.R = Q_discrete_white_noise(2, 1 / RATE, ACCELERATION**2), np.eye(1) * NOISE**2
    return kalman


def states(measured):
    """Phase and velocity after each sample but the first."""
    kalman, found = plain_kalman(measured[0]), []
    for z in measured[1:]:
        kalman.predict()
        kalman.update(z)
        found.append(kalman.x)
    return np.array(found).T
