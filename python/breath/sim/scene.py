"""What a simulated person does, and when."""

import re
from dataclasses import dataclass

from ..errors import InputError
from ..records import Pattern, Posture

ACTS = ("apnea", "hypopnea", "motion", "away", "lost", *Posture)
"""`away` leaves the room, `lost` cuts the radio link, and a posture is a turn into it."""


@dataclass(frozen=True)
class Episode:
    act: str
    start_s: float
    duration_s: float = float("inf")

    def __post_init__(self) -> None:
        if self.act not in ACTS:
            raise InputError(f"no such episode as {self.act!r}: choose from {', '.join(ACTS)}")

    @classmethod
    def parse(cls, text: str) -> "Episode":
        """From ACT@START or ACT@START+DURATION, in seconds."""
        number = r"(\d+(?:\.\d*)?)"
        if not (match := re.fullmatch(rf"(\w+)@{number}(?:\+{number})?", text)):
            raise InputError(f"{text!r} is no episode: write it as apnea@60+15 or side@120")
        return cls(match[1], float(match[2]), float(match[3] or "inf"))

    def covers(self, time_s: float) -> bool:
        return self.start_s <= time_s < self.start_s + self.duration_s


@dataclass(frozen=True)
class Scene:
    """`rate_bpm` and `depth_mm` are the person's ordinary breathing, from which patterns depart."""

    duration_s: float = 120.0
    rate_bpm: float = 15.0
    depth_mm: float = 5.0
    heart_bpm: float = 68.0
    pattern: Pattern = Pattern.EUPNEA
    pattern_start_s: float = 0.0
    episodes: tuple[Episode, ...] = ()
    seed: int = 0
    unevenness: float = 1.0
    """Scales how much one breath differs from the next."""

    def __post_init__(self) -> None:
        for name, low, high in (("rate_bpm", 2, 120), ("depth_mm", 0, 100), ("heart_bpm", 20, 240)):
            if not low <= getattr(self, name) <= high:
                raise InputError(f"{name} must be from {low} to {high}, not {getattr(self, name)}")
        if not self.duration_s > 0:
            raise InputError(f"the duration must be positive, not {self.duration_s}")
