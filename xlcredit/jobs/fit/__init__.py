"""`xlcredit fit`: a model fitted to each curve of a table."""

from xlcredit.jobs.fit.job import FitJob

JOB = FitJob
