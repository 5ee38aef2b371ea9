"""Trains that run on the track plan, work the detectors and obey the outputs. They know no routes."""

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.trains import drivers, equipment, movements, vehicles
from stavedlo.proof.trains.scene import Scene


def set_the_scene(observer: Observer) -> Scene:
    """From now on, the model's inputs come from the scene for as long as all is ordinary."""
    scene = Scene(observer)
    equipment.equip(scene)
    drivers.drive(scene)
    movements.move(scene)
    vehicles.stand(scene)
    return scene
