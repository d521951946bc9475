"""The WSGI entry point: `gunicorn app:server`."""

from waitfront.dashboard.server import create_app

app = create_app()
server = app.server
