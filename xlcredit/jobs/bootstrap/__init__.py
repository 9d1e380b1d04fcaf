"""`xlcredit bootstrap`: CDS quotes become hazard curves."""

from xlcredit.jobs.bootstrap.job import BootstrapJob

JOB = BootstrapJob
