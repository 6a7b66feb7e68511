"""CPU time, which other load on the machine disturbs less than the wall clock."""

import time


def cpu_seconds(job, repeats=3):
    """The least CPU time of some calls, over all threads."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)
