"""`xlcredit loss`: the loss distribution of a book, and each borrower's part in it."""

from xlcredit.jobs.loss.job import LossJob

JOB = LossJob
