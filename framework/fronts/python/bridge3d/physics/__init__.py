"""An executor on MuJoCo, for `bridge3d.run(scene, plugins=[Physics()])` and the ready pipeline "physics".

Blocks are free bodies with mass and friction, in metres and kilograms. The robot's gait, arm and body are not
simulated: it is a force where it stands, a hand that lets go, and a bumper that pushes.
"""

try:
    from bridge3d.physics.executor import Physics
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f"bridge3d.physics needs {missing.name}, which the package's extra brings: pip install '.[physics]'",
        name=missing.name,
    ) from None

__all__ = ["Physics"]
