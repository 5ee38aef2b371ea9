"""The model is only worth a proof if it does what the firmware does."""

from random import Random

from stavedlo.interlocking.build import build
from stavedlo.proof.model import Model
from stavedlo.proof.system import System
from stavedlo_board.channel import Channel


def test_the_model_follows_the_firmware_cycle_by_cycle():
    image, random = (
        build("fouling", {"etcs": True, "timing": {"nuz": 2, "etcs_delay": 1}}).open_image(),
        Random(0),
    )
    model, channel, shape = Model(image), Channel(image, 0), image.shape
    observed = [*model.outputs.values(), *(timer.done for timer in model.timers.values())]
    system = System(observed, {model.is_ordinary: False})
    state, seen = [0] * len(system.states), set()
    for cycle in range(300):
        everyday = ["START", "VC S 1K", "DN S", "RC S", "VC L 4K", "RC L"]
        noise = 0.03 if cycle > 30 else 0
        channel.reading[:] = bytes(
            (random.random() < noise) == name.endswith("minus") for name in model.inputs
        )
        words = random.choice(model.commands.words) if noise and cycle % 2 else everyday[cycle // 2 % 6]
        command, slow, fast = model.commands.words.index(words), random.getrandbits(1), random.getrandbits(1)
        channel.give(command, 1)
        channel.evaluate(100, slow, fast)
        channel.give(command, 0)
        done = channel.cells[shape.first_timer : shape.first_state]
        actual = channel.outputs[: shape.outputs] + done

        free = {model.slow_flash: slow, model.fast_flash: fast} | model.commands.spell({command: 1})
        free |= dict(zip(model.inputs.values(), channel.reading, strict=True))
        free |= dict(zip((timer.ends for timer in model.timers.values()), done, strict=True))
        values = system.evaluate([free[bit] for bit in system.free], state)
        state = [values[literal] for literal in system.next]
        assert bytes(values[system.literal(term)] for term in observed) == actual
        seen |= {name for name, value in zip([*model.outputs, *model.timers], actual, strict=True) if value}
    assert {"S.proceed", "1.drive_minus", "S.etcs_delay"} <= seen
