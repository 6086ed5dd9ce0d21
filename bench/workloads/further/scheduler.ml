let rounds = 15
let idle_count = 100000
let data_size = 4

let idler = 0 and worker = 1 and handler_a = 2 and handler_b = 3 and device_a = 4 and device_b = 5

type kind = Device | Work
type packet = { mutable next : packet option; mutable dest : int; kind : kind; mutable datum : int; data : int array }

let packet next dest kind = { next; dest; kind; datum = 0; data = Array.make data_size 0 }

let append item queue =
  let rec last p = match p.next with Some next -> last next | None -> p in
  item.next <- None;
  match queue with
  | None -> Some item
  | Some first -> (last first).next <- Some item; queue

type task = {
  link : task option;
  id : int;
  priority : int;
  mutable input : packet option;
  mutable pending : bool;
  mutable waiting : bool;
  mutable held : bool;
  step : task -> packet option -> task option;
}

let tasks : task option array = Array.make 6 None
let queued = ref 0
let holds = ref 0

let find id = match tasks.(id) with Some task -> task | None -> failwith "no such task"
let suspend task = task.waiting <- true; Some task
let hold task = incr holds; task.held <- true; task.link

let release id current =
  let task = find id in
  task.held <- false;
  Some (if task.priority > current.priority then task else current)

let send item current =
  let task = find item.dest in
  incr queued; item.next <- None; item.dest <- current.id;
  match task.input with
  | None ->
    task.input <- Some item; task.pending <- true;
    Some (if task.priority > current.priority then task else current)
  | queue -> task.input <- append item queue; Some current

let idling limit =
  let count = ref limit and bits = ref 1 in
  fun self _ ->
    decr count;
    if !count = 0 then hold self
    else if !bits land 1 = 0 then (bits := !bits / 2; release device_a self)
    else (bits := (!bits / 2) lxor 0xD008; release device_b self)

let working () =
  let target = ref handler_a and count = ref 0 in
  fun self -> function
    | None -> suspend self
    | Some item ->
      target := if !target = handler_a then handler_b else handler_a;
      item.dest <- !target; item.datum <- 0;
      for i = 0 to data_size - 1 do count := !count mod 26 + 1; item.data.(i) <- 64 + !count done;
      send item self

let handling () =
  let works = ref None and devices = ref None in
  fun self work ->
    (match work with
     | Some item -> if item.kind = Work then works := append item !works else devices := append item !devices
     | None -> ());
    match !works, !devices with
    | Some item, _ when item.datum >= data_size -> works := item.next; send item self
    | Some item, Some device ->
      devices := device.next;
      device.datum <- item.data.(item.datum);
      item.datum <- item.datum + 1;
      send device self
    | _ -> suspend self

let driving () =
  let saved = ref None in
  fun self work ->
    match work, !saved with
    | Some _, _ -> saved := work; hold self
    | None, Some item -> saved := None; send item self
    | None, None -> suspend self

let run task =
  match task.input with
  | Some item when task.waiting && task.pending ->
    task.input <- item.next; task.waiting <- false; task.pending <- Option.is_some item.next;
    task.step task (Some item)
  | _ -> task.step task None

let rec schedule = function
  | None -> ()
  | Some task -> schedule (if task.held || (task.waiting && not task.pending) then task.link else run task)

let rec packets count id kind = if count = 0 then None else Some (packet (packets (count - 1) id kind) id kind)

let simulate () =
  let first = ref None in
  let add id priority input step =
    let pending = Option.is_some input in
    let task = { link = !first; id; priority; input; pending; waiting = id <> idler; held = false; step } in
    first := Some task; tasks.(id) <- Some task
  in
  add idler 0 None (idling idle_count);
  add worker 1000 (packets 2 worker Work) (working ());
  add handler_a 2000 (packets 3 device_a Device) (handling ());
  add handler_b 3000 (packets 3 device_b Device) (handling ());
  add device_a 4000 None (driving ());
  add device_b 5000 None (driving ());
  schedule !first

let () =
  for _ = 1 to rounds do simulate () done;
  Printf.printf "%d %d\n" !queued !holds
