--> 3489375 1395750
-- Schedules idle, worker, handler and device tasks, objects that pass packets through linked queues, after Richards.

import std.buffer (Buffer);
import std.int;

rounds : Int = 15;
idleCount : Int = 100000;
dataSize : Int = 4;

idler : Int = 0;
worker : Int = 1;
handlerA : Int = 2;
handlerB : Int = 3;
deviceA : Int = 4;
deviceB : Int = 5;

type Kind = | Device | Work;

interface Packet { link : Ref (Option Packet); id : Ref Int; kind : Kind; datum : Ref Int; data : Buffer Int };

packet (link : Option Packet) (id : Int) (kind : Kind) : Packet =
  { link = ref link; id = ref id; kind; datum = ref 0; data = buffer.filled dataSize 0 };

append (item : Packet) (queue : Option Packet) : Option Packet =
  letrec last (p : Packet) : Packet = match !p.link with | Some next => last next | None => p in
  item.link := None >>
  match queue with
  | None => Some item
  | Some first => (last first).link := Some item >> queue;

interface Task {
  link : Option Task;
  id : Int;
  priority : Int;
  input : Ref (Option Packet);
  pending : Ref Bool;
  waiting : Ref Bool;
  held : Ref Bool;
  step : Option Packet -> Option Task;
};

tasks : Buffer (Option Task) = buffer.filled 6 (None : Option Task);
queued : Ref Int = ref 0;
holds : Ref Int = ref 0;

find (id : Int) : Task = match buffer.at id tasks with | Some task => task | None => error "no such task";

suspend (task : Task) : Option Task = task.waiting := true >> Some task;

hold (task : Task) : Option Task = holds := !holds + 1 >> task.held := true >> task.link;

release (id : Int) (current : Task) : Option Task =
  let task = find id in
  task.held := false >> Some (if task.priority > current.priority then task else current);

send (item : Packet) (current : Task) : Option Task =
  let task = find !item.id in
  queued := !queued + 1 >> item.link := None >> item.id := current.id >>
  match !task.input with
  | None =>
    task.input := Some item >> task.pending := true >>
    Some (if task.priority > current.priority then task else current)
  | queue => task.input := append item queue >> Some current;

type Control = {
  link : Option Task;
  id : Int;
  priority : Int;
  input : Ref (Option Packet);
  pending : Ref Bool;
  waiting : Ref Bool;
  held : Ref Bool;
};
type Behaviour = Trait<Task => { step : Option Packet -> Option Task }>;

control (link : Option Task) (id : Int) (priority : Int) (queue : Option Packet) : Trait<Top => Control> =
  trait => {
    link;
    id;
    priority;
    input = ref queue;
    pending = ref (match queue with | Some _ => true | None => false);
    waiting = ref (id != idler);
    held = ref false;
  };

idling (limit : Int) : Behaviour =
  let count = ref limit in
  let bits = ref 1 in
  trait [self : Task] => {
    step (_ : Option Packet) : Option Task =
      count := !count - 1 >>
      if !count == 0 then hold self
      else if int.bitAnd !bits 1 == 0 then bits := !bits / 2 >> release deviceA self
      else bits := int.bitXor (!bits / 2) 0xD008 >> release deviceB self;
  };

working () : Behaviour =
  let target = ref handlerA in
  let count = ref 0 in
  trait [self : Task] => {
    step (work : Option Packet) : Option Task =
      match work with
      | None => suspend self
      | Some item =>
        target := (if !target == handlerA then handlerB else handlerA) >>
        item.id := !target >> item.datum := 0 >>
        for 0 dataSize (\i -> count := !count % 26 + 1 >> buffer.set i (64 + !count) item.data) >>
        send item self;
  };

handling () : Behaviour =
  let works = ref (None : Option Packet) in
  let devices = ref (None : Option Packet) in
  trait [self : Task] => {
    step (work : Option Packet) : Option Task =
      (match work with
       | Some item => if item.kind == Work then works := append item !works else devices := append item !devices
       | None => ()) >>
      match (!works; !devices) with
      | (Some item; _) if !item.datum >= dataSize => works := !item.link >> send item self
      | (Some item; Some device) =>
        devices := !device.link >>
        device.datum := buffer.at !item.datum item.data >>
        item.datum := !item.datum + 1 >>
        send device self
      | _ => suspend self;
  };

driving () : Behaviour =
  let saved = ref (None : Option Packet) in
  trait [self : Task] => {
    step (work : Option Packet) : Option Task =
      match (work; !saved) with
      | (Some _; _) => saved := work >> hold self
      | (None; Some item) => saved := None >> send item self
      | (None; None) => suspend self;
  };

run (task : Task) : Option Task =
  match !task.input with
  | Some item if !task.waiting && !task.pending =>
    task.input := !item.link >> task.waiting := false >>
    task.pending := (match !item.link with | Some _ => true | None => false) >>
    task.step (Some item)
  | _ => task.step None;

schedule (current : Option Task) : () =
  match current with
  | None => ()
  | Some task => schedule (if !task.held || (!task.waiting && not !task.pending) then task.link else run task);

packets (count : Int) (id : Int) (kind : Kind) : Option Packet =
  if count == 0 then None else Some (packet (packets (count - 1) id kind) id kind);

simulate () : () =
  let first = ref (None : Option Task) in
  let add (id : Int) (priority : Int) (queue : Option Packet) (behaviour : Behaviour) =
    let task : Task = new control !first id priority queue , behaviour in
    first := Some task >> buffer.set id (Some task) tasks
  in
  add idler 0 None (idling idleCount) >>
  add worker 1000 (packets 2 worker Work) (working ()) >>
  add handlerA 2000 (packets 3 deviceA Device) (handling ()) >>
  add handlerB 3000 (packets 3 deviceB Device) (handling ()) >>
  add deviceA 4000 None (driving ()) >>
  add deviceB 5000 None (driving ()) >>
  schedule !first;

for 0 rounds (\_ -> simulate ()) >> "\(!queued) \(!holds)"
