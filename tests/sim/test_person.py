import numpy as np
import pytest
from gnuradio.breath.errors import InputError
from gnuradio.breath.sim.person import Person
from gnuradio.breath.sim.radio import Body
from gnuradio.breath.sim.scene import Episode
from scipy import signal
from support import scene


def act(*episodes, seconds=120, **settings):
    person = Person(scene(*episodes, **settings))
    return Body(*person.take(100 * seconds).T), person


def test_the_truth_lists_the_peaks_of_the_chest():
    body, person = act(rate_bpm=20, depth_mm=8)
    peaks = signal.find_peaks(body.breath, prominence=0.5)[0]
    np.testing.assert_allclose(peaks / 100, person.breaths_s[: len(peaks)], atol=0.02)
    assert 6000 / np.diff(peaks).mean() == pytest.approx(20, rel=0.03)
    assert np.median(body.chest_m[peaks]) == pytest.approx(0.008, rel=0.05)


def test_an_apnea_starts_after_an_exhalation_and_lasts_its_length():
    body, person = act("apnea@30+15")
    (onset_s,) = person.apneas.values()
    still = body.breath[round(100 * onset_s) :]
    assert 30 <= onset_s < 35
    assert np.flatnonzero(still)[0] / 100 == pytest.approx(15, abs=0.15)


def test_leaving_and_turning_are_motion():
    body, _ = act("side@20", "away@60+30")
    assert min(np.ptp(body.chest_m[100 * s : 100 * (s + 5)]) for s in (20, 60, 90)) > 0.03
    assert (body.posture[1900], body.posture[2600]) == (0, 2)
    assert (body.echo[5900], body.echo[7000], body.echo[10000]) == (1, 0, 1)


def test_the_person_does_not_depend_on_how_many_samples_are_taken():
    person = Person(scene("motion@3+2"))
    pieces = np.concatenate([person.take(count) for count in (1, 49, 333, 617)])
    np.testing.assert_array_equal(pieces, Person(scene("motion@3+2")).take(1000))


@pytest.mark.parametrize("text", ["apnea", "nap@3", "apnea@-1", "apnea@1+"])
def test_a_bad_episode_is_refused(text):
    with pytest.raises(InputError, match="episode"):
        Episode.parse(text)
