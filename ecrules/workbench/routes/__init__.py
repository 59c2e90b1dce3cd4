"""The requests that the server answers, one class for each job and one method for each request."""
