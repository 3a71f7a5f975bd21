"""Ensala's one settings file, read from the environment."""

from datetime import timedelta
from typing import Any

from timetabling import data_folder, environment
from timetabling.api import config as api

PACKAGE = environment.PACKAGE
# A checkout keeps templates and static files beside the package; a wheel keeps them inside it.
CHECKOUT = [] if (PACKAGE / "templates").is_dir() else [PACKAGE.parent]
DATA = environment.data_folder()

HOSTED_URL = environment.hosted_url()

DEBUG = False
SECRET_KEY = environment.secret_key() or data_folder.stored_key()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]

if HOSTED_URL:
    ALLOWED_HOSTS = [str(HOSTED_URL.hostname)]
    ALLAUTH_TRUSTED_PROXY_COUNT = environment.count("ENSALA_PROXIES", default=1, most=9)
if HOSTED_URL and HOSTED_URL.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True

INSTALLED_APPS = [
    "timetabling",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
]

MIDDLEWARE = [
    "timetabling.middleware.room_for_frames",
    "timetabling.middleware.request_id",
    "timetabling.middleware.content_security_policy",
    "timetabling.middleware.public_address",
    "django.middleware.security.SecurityMiddleware",
    "timetabling.static_files.Middleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "timetabling.middleware.private_pages",
    "timetabling.middleware.Refusals",
]

ROOT_URLCONF = "timetabling.urls"
AUTH_USER_MODEL = "timetabling.User"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
SHORTEST_PASSWORD = 10
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": SHORTEST_PASSWORD}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
]
PASSWORD_RESET_TIMEOUT = 2 * 3600

ACCOUNT_ADAPTER = "timetabling.adapters.Accounts"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_SESSION_REMEMBER = True
# A whole campus may share one address, so the tight limits are those per account.
ACCOUNT_RATE_LIMITS = {
    "login": "300/m/ip",
    "login_failed": "30/m/ip,5/5m/key",
    "reset_password": "20/m/ip,3/15m/key",
}
PROVIDER = environment.provider()
SOCIALACCOUNT_ADAPTER = "timetabling.adapters.Provider"
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [PROVIDER] if PROVIDER else []}}

_mail = environment.mail()
globals().update(_mail)
SENDS_MAIL = bool(_mail)
EMAIL_TIMEOUT = 10

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [root / "templates" for root in CHECKOUT],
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

STATIC_URL = "/static/"
STATICFILES_DIRS = [root / "static" for root in CHECKOUT]
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "timetabling.static_files.Storage"},
}
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # For addresses without a version.

# Browsers share localhost's cookies between ports, and so with other Django applications.
SESSION_COOKIE_NAME = "ensala_session"
CSRF_COOKIE_NAME = "ensala_csrftoken"
LANGUAGE_COOKIE_NAME = "ensala_language"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

DATA_UPLOAD_MAX_MEMORY_SIZE = FILE_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

DATABASES: dict[str, dict[str, Any]]
if _postgresql := environment.postgresql():
    _postgresql["OPTIONS"] = {"connect_timeout": 5, **_postgresql.get("OPTIONS", {})}
    DATABASES = {"default": _postgresql | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA / data_folder.DATABASE,
            # Readers never wait, and writers queue up instead of failing in mid-transaction.
            "OPTIONS": {
                "init_command": "PRAGMA journal_mode=WAL",
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_SECONDS = 1.5
REDIS_TIMEOUTS = {"socket_connect_timeout": REDIS_SECONDS, "socket_timeout": REDIS_SECONDS}
# Other applications, and other Ensalas, may use the same Redis.
_REDIS_PREFIX = f"ensala:{HOSTED_URL.netloc}" if HOSTED_URL else "ensala"

# Every web process must count the same failed sign-ins.
CACHES: dict[str, dict[str, Any]]
if _redis := environment.redis_url():
    CACHES = {
        "default": {
            "BACKEND": "timetabling.services.base.redis_pause.Cache",
            "LOCATION": [_redis],
            "KEY_PREFIX": _REDIS_PREFIX,
            "OPTIONS": REDIS_TIMEOUTS,
        }
    }
else:
    CACHES = {
        "default": {
            "BACKEND": "django.core.cache.backends.db.DatabaseCache",
            "LOCATION": "timetabling_cacheentry",
            "OPTIONS": {"MAX_ENTRIES": 20_000},
        }
    }

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("pt-br", "Português")]
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "UTC"

REST_FRAMEWORK = api.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api.SPECTACULAR_SETTINGS

# 0 is no limit, which is what a laptop has.
_HOSTED_LIMITS = {
    "running": 1,
    "waiting": 10,
    "seconds": 600,
    "meetings": 20_000,
    "requests": 1200,
    "threads": 4,
}
UNIT_LIMITS = {
    name: environment.count(
        f"ENSALA_UNIT_{name.upper()}", usual if HOSTED_URL else 0, 10**9, least=0
    )
    for name, usual in _HOSTED_LIMITS.items()
}
PUBLIC_REQUESTS = environment.count("ENSALA_PUBLIC_REQUESTS", 600 if HOSTED_URL else 0, 10**9, 0)
KEEP_RUNS_DAYS = environment.count("ENSALA_KEEP_RUNS_DAYS", 180 if HOSTED_URL else 0, 36500, 0)
# A run that nothing is heard of for this long has lost its worker.
SILENCE = timedelta(seconds=environment.count("ENSALA_SILENCE_SECONDS", 30, 3600, least=5))
WEB_PROCESSES = environment.count("ENSALA_WEB_PROCESSES", default=2, most=64)

# The database holds a run's state: a message only says which run to look at.
CELERY_TASK_IGNORE_RESULT = True
# Long solves leave one process for quick ones, and one for imports and exports.
CELERY_WORKER_CONCURRENCY = environment.count("ENSALA_CONCURRENT_RUNS", default=2, most=64) + 2
# In KiB. A process that has solved a campus is replaced, to give the memory back.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 400_000
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if CELERY_BROKER_URL := environment.redis_url():
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": f"{_REDIS_PREFIX}:",
        # For a worker's own connection, which keeps nobody waiting.
        "socket_connect_timeout": 3,
        "socket_timeout": 10,
    }
    # A full worker must not hold back a run that another could start.
    CELERY_WORKER_DISABLE_PREFETCH = True
else:
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "timetabling.serving.folder_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "polling_interval": 0.05,
        **dict.fromkeys(
            ("data_folder_in", "data_folder_out", "control_folder"), str(DATA / data_folder.QUEUE)
        ),
    }

LOG_LEVEL = environment.log_level()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "timetabling.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": LOG_LEVEL},
        # A refused request is not the server's trouble.
        "django.request": {"level": "ERROR" if LOG_LEVEL == "WARNING" else LOG_LEVEL},
    },
}
