"""The Celery application: ``celery -A config worker --beat`` in station-wide mode."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("tvarchive")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Web server threads would otherwise each get Celery's unconfigured default application.
app.set_default()
