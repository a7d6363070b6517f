import threading
from concurrent.futures import ThreadPoolExecutor

from sandhi_index.morphology.endings import _one_instance


def test_threads_that_race_get_one_set_of_endings():
    both_inside = threading.Barrier(2)

    @_one_instance
    def endings(vowel):
        both_inside.wait(10)
        return [vowel]

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(endings, "aa")
    assert first is second is endings("a")
