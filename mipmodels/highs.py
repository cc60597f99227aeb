"""Every Highs object of the project is made here, because HiGHS keeps state outside its objects.

HiGHS starts one scheduler for each thread that calls `run`, sized by that first call's `threads` option.
A later run on the same thread that asks for another count fails until the scheduler is reset.
"""

import threading

import highspy

_scheduler = threading.local()


class _Highs(highspy.Highs):
    def __init__(self, threads: int) -> None:
        super().__init__()
        self._threads = threads

    def run(self) -> highspy.HighsStatus:
        # A thread's first run resets too, since the caller's own code may have used HiGHS on it.
        if getattr(_scheduler, "threads", None) != self._threads:
            highspy.Highs.resetGlobalScheduler(True)
            _scheduler.threads = self._threads
        return super().run()


def new_highs(threads: int = 1) -> highspy.Highs:
    """A silent solver whose `run` works on any thread, whatever ran there before."""
    highs = _Highs(threads)
    set_options(highs, output_flag=False, threads=threads)
    set_options(highs, mip_rel_gap=0.0, mip_abs_gap=0.0)  # with the defaults, "optimal" is no proof
    set_options(highs, mip_allow_restart=False)  # HiGHS 1.16 can lose the optimum in a restart
    return highs


def set_options(highs: highspy.Highs, **options: bool | int | float | str) -> None:
    """Set options, and raise where HiGHS would only return a status."""
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
