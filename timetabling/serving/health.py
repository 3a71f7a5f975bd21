"""Checks that the database and the broker really answer. Each raises when its part does not."""

from django.db import connection

from timetabling.celery import app


def reach_database() -> None:
    with connection.cursor() as cursor:
        connection.introspection.table_names(cursor)


def reach_broker() -> None:
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
        # Declaring the queue counts its messages, so it really reads Redis or the folder.
        broker.default_channel.queue_declare(app.conf.task_default_queue)
