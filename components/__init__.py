"""The dashboard and the HTTP routes, installed as waitfront.dashboard."""
