"""`tethered PARENT MODULE ...` runs a module as `python -m` would, for no longer than that process lives.

So not even `kill -9` leaves children behind.
"""

import os
import runpy
import signal
import sys
import threading

_CHECK_SECONDS = 0.5


def _stop_with(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        # Not a read of standard input: on Windows, that blocks the loading of native modules.
        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)

        def wait() -> None:
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
            os.kill(os.getpid(), signal.SIGTERM)

        threading.Thread(target=wait, daemon=True).start()
    else:
        # Not a thread: gunicorn forks, and on macOS a fork beside a live thread may crash.
        def check(*_: object) -> None:
            if os.getppid() != parent:
                signal.setitimer(signal.ITIMER_REAL, 0)
                os.kill(os.getpid(), signal.SIGTERM)

        signal.signal(signal.SIGALRM, check)
        signal.setitimer(signal.ITIMER_REAL, _CHECK_SECONDS, _CHECK_SECONDS)


if __name__ == "__main__":
    _stop_with(int(sys.argv[1]))
    del sys.argv[:2]
    try:
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    finally:
        if sys.platform != "win32":
            signal.setitimer(signal.ITIMER_REAL, 0)  # on the way out there is no handler, and it would kill
