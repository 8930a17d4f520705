"""What the tests read, and how they tell a task to end."""
import os
import socket

from django.db import connection


def record(what):
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO events VALUES (%s, %s, %s)", [what, socket.gethostname(), os.environ["VERSION"]])


def has_happened(what):
    with connection.cursor() as cursor:
        cursor.execute("SELECT FROM events WHERE what = %s", [what])
        return cursor.rowcount > 0
