"""`xlcredit firms`: equity and debt become assets, distance to default and PD."""

from xlcredit.jobs.firms.job import FirmJob

JOB = FirmJob
