"""Logs of jobs, read into users, their priors and the periods to replay."""
