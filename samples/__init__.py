"""A made-up log of jobs and a made-up forecast, installed so that the pages can offer them."""
