import atexit
import threading
import time

from celery import Celery, signals

from shop.events import has_happened, record

# It takes its broker from CELERY_BROKER_URL.
app = Celery("shop")
app.conf.beat_schedule = {"tick": {"task": "shop.tasks.tick", "schedule": 5}}


@app.task
def tick():
    record("tick")


@app.task
def long_task():
    record("task started")
    while not has_happened("task may end"):
        time.sleep(1)
    record("task finished")


def pulse():
    while True:
        record("beat runs")
        time.sleep(0.5)


@signals.beat_init.connect
def show_that_beat_runs(**_):
    threading.Thread(target=pulse, daemon=True).start()
    # Slow to stop, so that a second beat would have the time to start beside it.
    atexit.register(time.sleep, 25)
