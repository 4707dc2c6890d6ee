import threading

import pytest

from sdr.helpers.second_thread import meanwhile


def test_the_work_is_done_once_on_another_thread():
    result = meanwhile(threading.current_thread)
    assert result() is result() is not threading.current_thread()


def test_its_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        meanwhile(lambda: 1 / 0)()
