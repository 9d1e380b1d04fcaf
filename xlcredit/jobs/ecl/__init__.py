"""`xlcredit ecl`: the expected credit loss of each loan in a book, and its totals."""

from xlcredit.jobs.ecl.job import EclJob

JOB = EclJob
