"""Background jobs on Huey. Stored batches are the truth; the queue is only a hint of what to do next."""
