import io

from stavedlo.interlocking.compiler.image import assemble
from stavedlo_board.image import Image, Shape


class Counting(io.BytesIO):
    longest = 0

    def read(self, count=-1):
        self.longest = max(self.longest, len(data := super().read(count)))
        return data


def test_a_record_is_found_wherever_it_lies_and_a_long_neighbour_is_never_read_whole():
    for length in (*range(490, 530), 20_000):
        records = {"long": "x" * length, "žluť": [1, 2], "last": "y"}  # So few share one bucket.
        file = Counting(assemble(Shape(0, 0, 0, 0, 0, 0), ([], []), b"", records))
        catalogue = Image(file).catalogue
        assert {key: catalogue.get(key) for key in (*records, "none")} == records | {"none": None}
        assert file.longest < 600
