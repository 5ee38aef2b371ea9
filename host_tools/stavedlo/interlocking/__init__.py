"""From the interlocking table to the image: the rules, their language and wording, and the compiler."""
