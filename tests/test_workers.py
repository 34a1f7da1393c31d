import itertools
import threading

import pytest

from mtplug import UsageError
from mtplug._workers import ordered_map, thread_count


def test_results_keep_the_order_of_tasks_that_finish_out_of_order():
    second_is_done = threading.Event()

    def work(task):
        if task == 0:
            assert second_is_done.wait(60)
        second_is_done.set()
        return task

    assert list(ordered_map(work, range(20), 2)) == list(range(20))


@pytest.mark.parametrize("threads", [1, 2])
def test_work_runs_only_a_little_ahead(threads):
    tasks = itertools.count()
    assert next(ordered_map(abs, tasks, threads)) == 0
    assert next(tasks) <= 2 * threads + 1


@pytest.mark.parametrize("threads", [1, 2])
def test_a_failure_reaches_the_caller(threads):
    with pytest.raises(ZeroDivisionError):
        list(ordered_map(lambda task: 1 / task, [1, 0, 1], threads))


def test_thread_count():
    assert thread_count(None) >= 1
    with pytest.raises(UsageError):
        thread_count(0)
