"""The limits of a hull and of its parts, which collapse, the rating and the verdict share."""
