"""What drives the flow. Horizontal vectors are complex numbers, x + i y."""

import numpy as np

from les.case import Case
from les.numerics.domain import Domain
from les.numerics.jit import kernel
from les.physics.scales import drive_angle, friction_velocity

SPEED_RESPONSE = 0.1  # H / u*: the time in which the gradient corrects the hub's speed
DIRECTION_RESPONSE = 0.05  # 1 / |f|: the time in which the hub's direction is turned back


@kernel
def add_gradient(along_x: float, along_y: float, tendency: np.ndarray) -> None:
    """Add a uniform acceleration to the plane means."""
    for k in range(1, tendency.shape[1] - 1):
        tendency[0, k, 0, 0] += along_x
        tendency[1, k, 0, 0] += along_y


@kernel
def add_rotation(velocity: np.ndarray, rate: float, lo: int, hi: int, tendency: np.ndarray) -> None:
    """du/dt += rate v and dv/dt -= rate u."""
    f = velocity.dtype.type(rate)
    for k in range(1, velocity.shape[1] - 1):
        for part in range(2):
            u, v = velocity[0, k, part, lo:hi], velocity[1, k, part, lo:hi]
            du, dv = tendency[0, k, part, lo:hi], tendency[1, k, part, lo:hi]
            for m in range(len(u)):
                du[m] += f * v[m]
                dv[m] -= f * u[m]


class Drive:
    """The acceleration `gradient` - i `rotation` (u + i v).

    To hold the hub's speed, the gradient departs from its expected value in proportion to the
    error. To hold its direction, the whole flow and the geostrophic wind are turned together, as by
    a small extra Coriolis force (Sescu & Meneveau 2014), which vanishes in a steady state.
    """

    def __init__(self, case: Case) -> None:
        self._forcing = forcing = case.forcing
        self._coriolis = (forcing.coriolis or 0.0) if forcing.kind == "geostrophic" else 0.0
        self._friction, self._height = friction_velocity(case), case.domain.size[2]
        self._target = complex(np.exp(1j * np.radians(forcing.direction)))
        self.angle = drive_angle(case)
        self.update((forcing.held_speed or 1.0) * self._target, 0.0)

    def update(self, hub_wind: complex, dt: float) -> None:
        """Set the drive for a step, from the mean wind at hub height."""
        forcing, relative = self._forcing, hub_wind / self._target
        self.rotation = self._coriolis
        if self._coriolis:
            self.gradient = 1j * self._coriolis * (forcing.speed or 0.0) * np.exp(1j * self.angle)
            if forcing.holds_direction:
                turning = float(np.angle(relative)) * abs(self._coriolis) / DIRECTION_RESPONSE
                self.rotation += turning
                self.angle -= turning * dt
        else:
            error = forcing.held_speed - relative.real if forcing.held_speed else 0.0
            size = self._friction / self._height * (self._friction + error / SPEED_RESPONSE)
            self.gradient = size * self._target

    def add(self, domain: Domain, velocity: np.ndarray, tendency: np.ndarray) -> None:
        """Add to the tendency."""
        add_gradient(self.gradient.real, self.gradient.imag, tendency)
        if self.rotation:
            domain.by_modes(lambda lo, hi: add_rotation(velocity, self.rotation, lo, hi, tendency))

    def means(self, velocity: np.ndarray) -> np.ndarray:
        """Return the plane means (component, index) of what `add` adds."""
        u, v = velocity[:2, :, 0, 0].astype(float)
        gradient, rotation = self.gradient, self.rotation
        return np.array([gradient.real + rotation * v, gradient.imag - rotation * u])
