"""Users' own traffic: logs of jobs and forecasts of calls, read as people save them."""
