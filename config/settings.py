"""Django settings. What a station can change is an ``ARCHIVE_*`` variable, or on a page."""

from datetime import timedelta
from pathlib import Path

from django.utils.translation import gettext_lazy as _

# Importing the Celery application makes it the one that every process sends its jobs through.
from config import celery as _celery  # noqa: F401
from config import environment

ARCHIVE_DATA_DIR = environment.data_folder()
ARCHIVE_AGENCY = environment.agency(ARCHIVE_DATA_DIR)
ARCHIVE_PINYIN_SUBFIELD = environment.one_of("ARCHIVE_PINYIN_SUBFIELD", "9", "A")
ARCHIVE_RULES = environment.one_of("ARCHIVE_RULES", "nanjing", "foshan", "calis")
# The settings page can choose these two as well, so code asks ``programs.station_settings``.
SET_BY_ENVIRONMENT = {
    name for name in ("ARCHIVE_AGENCY", "ARCHIVE_RULES") if environment.text(name)
}
ARCHIVE_BACKUP_DIR = environment.backup_folder(ARCHIVE_DATA_DIR)
ARCHIVE_REDIS_URL = environment.redis_url()
ARCHIVE_FFMPEG = environment.text("ARCHIVE_FFMPEG")
ARCHIVE_FFPROBE = environment.text("ARCHIVE_FFPROBE")
ARCHIVE_MEDIA_ROOTS = environment.media_roots()
ARCHIVE_MEDIA_JOBS = environment.number("ARCHIVE_MEDIA_JOBS", 1, least=1)
ARCHIVE_SPEECH_MODEL = environment.text("ARCHIVE_SPEECH_MODEL") or "openai/whisper-small"
ARCHIVE_SETTLE_SECONDS = environment.number("ARCHIVE_SETTLE_SECONDS", 30)
ARCHIVE_FIXITY_DAYS = environment.number("ARCHIVE_FIXITY_DAYS", 30)
ARCHIVE_TRUSTED_PROXIES = environment.networks("ARCHIVE_TRUSTED_PROXIES")

DEBUG = False
SECRET_KEY = environment.secret_key(ARCHIVE_DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("ARCHIVE_ALLOWED_HOSTS")]

# Behind a proxy that ends TLS. A closed network often has no certificates, so it is off at first.
if environment.one_of("ARCHIVE_HTTPS", "0", "1") == "1":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 180 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Blocks register as their apps load, and the admin site must exist before any admin module.
INSTALLED_APPS = [
    "archive.station",
    "archive.jobs",
    "archive.programs",
    "archive.media",
    "archive.broadcast",
    "archive.exchange",
    "archive.station.apps.StationAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "rest_framework.authtoken",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "archive.station.forwarding.forwarding_middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

DATABASES = {"default": environment.database(ARCHIVE_DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# By name and address together: a station's staff often share one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_TEMPLATE = "station/locked.html"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "archive.station.passwords.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

LANGUAGE_CODE = environment.language()
LANGUAGES = [("zh-hans", "简体中文"), ("en", "English")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = environment.time_zone()
USE_TZ = True

# WhiteNoise serves straight from the packages, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = ARCHIVE_DATA_DIR / "media"
# The system's temporary folder is often too small for a broadcast file.
FILE_UPLOAD_TEMP_DIR = str(ARCHIVE_DATA_DIR / "tmp")
# The editor shows up to 50 rows of each block at once.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
# Each is held open, and a process can often hold no more than 1,024.
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 << 20

# The broker only wakes a worker; the job table is the truth. So nothing waits for the broker,
# retries against it or stores results in it.
CELERY_BROKER_URL = ARCHIVE_REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, float] = (
    {"socket_timeout": 3, "socket_connect_timeout": 3, "max_retries": 0}
    if ARCHIVE_REDIS_URL
    else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_TASK_IGNORE_RESULT = True
# Media work, exports and harvests have eleven slots (see JobKind.at_once), which leaves two for
# imports and bulk edits.
CELERY_WORKER_CONCURRENCY = 11 * ARCHIVE_MEDIA_JOBS + 2
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE = {"sweep": {"task": "tvarchive.sweep_jobs", "schedule": 30.0}}
CELERY_BEAT_SCHEDULE_FILENAME = str(ARCHIVE_DATA_DIR / "tmp" / "celerybeat")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rest_framework.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "archive.web.api_errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "tvarchive",
    "DESCRIPTION": _("Programs and airings of a television archive."),
    "VERSION": "1",
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "axes": {"level": "ERROR"},
        "django": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
