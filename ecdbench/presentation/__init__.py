"""What the report and the portrait share: wording of numbers, the look of charts, and the page's frame."""
