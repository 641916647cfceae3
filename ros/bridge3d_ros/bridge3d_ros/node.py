"""The node: its two actions, RViz's goals, and a shutdown that first stops the robots."""

from __future__ import annotations

import functools
import json
import logging
import signal
import sys
import traceback
from typing import Any, Awaitable, Callable, Optional, Sequence

import rclpy
from bridge3d_msgs.action import Execute, Plan
from bridge3d_msgs.msg import Goal
from geometry_msgs.msg import PoseStamped
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from std_srvs.srv import Trigger

from bridge3d import Error, Run
from bridge3d_ros.execution import Execution
from bridge3d_ros.markers import Drawing
from bridge3d_ros.requests import Request, Stopped
from bridge3d_ros.site import Site

# The seconds between two checks of the poses, the drivers and any cancellation.
TICK = 0.05
BUSY = "another request is under way; cancel it first"

# It is given a request that has its first plan, and fills the result in.
Work = Callable[[Request, Run, Any], Awaitable[None]]


class Server:
    """Serves one request at a time."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._tick: Future = Future()
        self._last_goals: Sequence[Goal] = ()
        self._told: tuple[str, int] = ("", 0)
        self._feedback: Callable[[Request], None] = lambda _: None
        self.request: Optional[Request] = None
        #: That of the last run. A step may outlast it, if its server is slow to stop.
        self.execution: Optional[Execution] = None
        self.is_closing = False

        node = site.node
        self._actions = [self._offer(Plan, "plan", self._plan), self._offer(Execute, "execute", self._execute)]
        # On the plain goal_pose, Nav2 would set out at once. A team answers a goal for nobody with the reason.
        for prefix, name in {"": "", **{robot.prefix: robot.name for robot in site.robots.values()}}.items():
            take = functools.partial(self._take_goal, name)
            node.create_subscription(PoseStamped, prefix + "bridge3d/goal_pose", take, 1)
        node.create_service(Trigger, "bridge3d/forget", self._forget)
        node.create_timer(TICK, self._on_tick, clock=Clock(clock_type=ClockType.STEADY_TIME))
        if site.world.file:
            drawing = Drawing(site.header())
            drawing.world([each for each in site.world.file.check().solids if each.kind != "block"], site.objects.lying)
            site.show(drawing)

    async def _next_tick(self) -> None:
        await self._tick

    def _on_tick(self) -> None:
        self._site.poll()
        if self.request:
            self._tell(self.request)
        elif self.execution:
            self.execution.settle()
        tick, self._tick = self._tick, Future()
        tick.set_result(None)

    def _tell(self, request: Request) -> None:
        """Logs what is new, and sends it as feedback."""
        state, count = self._told
        if (request.state, len(request.events)) != self._told:
            self._told = request.state, len(request.events)
            is_news = request.state != state and not (
                request.state.startswith("waiting") and state.startswith("waiting")
            )
            for line in request.events[count:] + [request.state] * is_news:
                self._site.node.get_logger().info(_printable(line))
            self._feedback(request)

    def _take_goal(self, robot: str, pose: PoseStamped) -> None:
        """RViz gives one goal at a time, so the other members of a team keep theirs."""
        others = self._site.robots.keys() - {robot} if len(self._site.robots) > 1 else set()
        goals = [*(goal for goal in self._last_goals if goal.robot in others), Goal(robot=robot, pose=pose)]
        self._site.node.executor.create_task(self._serve(self._plan, goals, Plan.Result()))

    def _forget(self, _: Any, response: Any) -> Any:
        response.success, response.message = not self.request, BUSY if self.request else ""
        if response.success:
            self._site.objects.forget()
            for inbox in self._site.inboxes:
                inbox.refusal = None
        return response

    def _offer(self, kind: Any, name: str, work: Work) -> ActionServer:
        async def execute(handle: Any) -> Any:
            def feedback(request: Request) -> None:
                events = {"events": request.events} if kind is Execute else {}
                handle.publish_feedback(kind.Feedback(state=request.state, **events))

            result = kind.Result()
            if await self._serve(
                work, handle.request.goals, result, lambda: bool(handle.is_cancel_requested), feedback
            ):
                handle.succeed()
            elif handle.is_cancel_requested:
                handle.canceled()
            else:
                handle.abort()
            return result

        return ActionServer(
            self._site.node,
            kind,
            "bridge3d/" + name,
            execute,
            callback_group=ReentrantCallbackGroup(),
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    async def _serve(
        self,
        work: Work,
        goals: Sequence[Goal],
        result: Any,
        is_cancelled: Callable[[], bool] = lambda: False,
        feedback: Callable[[Request], None] = lambda _: None,
    ) -> bool:
        """Fills the result in, and says whether the request has succeeded."""
        site, logger = self._site, self._site.node.get_logger()
        if self.request:
            result.message = BUSY
            logger.warning(BUSY)
            return False

        def interruption() -> Optional[str]:
            return "the node is shutting down" if self.is_closing else "cancelled" if is_cancelled() else None

        request = self.request = Request(site, self._next_tick, interruption)
        self._told, self._feedback, self._last_goals = ("", 0), feedback, goals or self._last_goals
        run = None
        try:
            if self.execution:
                self.execution.expect_rest()
            run = await request.plan(self._last_goals)
            await work(request, run, result)
            logger.info(_printable(result.message))
            return True
        except Exception as error:
            result.message = str(error) if isinstance(error, Error) else traceback.format_exc()
            logger.error(_printable(result.message))
            if not run:
                drawing = Drawing(site.header())
                drawing.reason(result.message, (0, 0, 0))
                site.show(drawing)
            return False
        finally:
            self._tell(request)
            self._last_goals = request.goals or self._last_goals
            self.request = None
            request.close()

    async def _plan(self, request: Request, run: Run, result: Any) -> None:
        plan = await request.compute(lambda: run.plan.to_dict())
        drawing, result.paths = await request.show(run, plan)
        result.robots, result.markers, result.json = list(self._site.robots), drawing.array, json.dumps(plan)
        if run.outcome == "failed":
            raise Stopped(run.reason)
        result.message = str(run.plan)

    async def _execute(self, request: Request, run: Run, result: Any) -> None:
        await self._plan(request, run, Plan.Result())
        self.execution = Execution(request, run)
        try:
            await self.execution.carry_out()
        finally:
            result.events = request.events
        result.message = "arrived"


def _printable(text: str) -> str:
    """Names come from messages, and must not steer a terminal."""
    return "".join(each if each.isprintable() or each == "\n" else repr(each)[1:-1] for each in text)


class _RosLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        rclpy.logging.get_logger(record.name).warning(_printable(record.getMessage()))


def main() -> None:
    # rclpy's own handlers would close the connections before the robots have been told to stop.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    logging.getLogger("bridge3d").addHandler(_RosLog())
    node, executor = rclpy.create_node("bridge3d"), SingleThreadedExecutor()
    executor.add_node(node)
    try:
        server = Server(Site(node, executor))
    except Error as error:
        node.get_logger().fatal(_printable(str(error)))
        sys.exit(2)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: setattr(server, "is_closing", True))
    try:
        while server.request or not server.is_closing:
            executor.spin_once()
    finally:
        if server.request and server.execution:
            server.execution.cancel()
        # The last cancellations and the result are still to be sent.
        executor.spin_until_future_complete(Future(), timeout_sec=5 * TICK)
        rclpy.shutdown()
