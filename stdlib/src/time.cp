-- Clocks and the calendar. Times are seconds in a `Double`, and dates are Gregorian and in UTC.
-- Each function but `sleep` takes constant time.

import std.int;
import std.math;
import std.string;

-- A moment to the second. Months and days count from 1.
type Date = { year: Int; month: Int; day: Int; hour: Int; minute: Int; second: Int };

-- The seconds since the start of 1970 in UTC. This clock may be set back.
--
--     (time.toDate (time.now ())).year > 2000  --> true
foreign "cp_std_time_now" now : () -> Double;

-- The seconds since some fixed moment, on a clock that never goes back, for measuring durations.
--
--     let start = time.monotonic () in time.monotonic () >= start  --> true
foreign "cp_std_time_monotonic" monotonic : () -> Double;

-- The seconds of processor time that the program has used.
--
--     time.processor () > 0.0  --> true
foreign "cp_std_time_processor" processor : () -> Double;

-- Flushes standard output, and waits for at least this many seconds.
--
--     let start = time.monotonic () in time.sleep 0.01 >> time.monotonic () - start > 0.009
--       --> true
foreign "cp_std_time_sleep" sleep : Double -> ();

-- The days from 1970 to the first of a month, which may lie outside 1 to 12. The count takes years
-- to start in March, so that a leap day is the last of its year.
private daysBefore (year: Int) (month: Int) : Int =
  let y = year + int.floorDivide (month - 3) 12 in
  let leapDays = int.floorDivide y 4 - int.floorDivide y 100 + int.floorDivide y 400 in
  365 * y + leapDays + (153 * int.modulo (month - 3) 12 + 2) / 5 - 719468;

-- The time of a date. A field out of its range carries over into the next.
--
--     time.fromDate { year = 2000; month = 2; day = 30; hour = 0; minute = 0; second = 1 }
--       --> 951868801.0
fromDate (date: Date) : Double =
  let days = daysBefore date.year date.month + date.day - 1 in
  int.toDouble (((days * 24 + date.hour) * 60 + date.minute) * 60 + date.second);

-- The date at a time, rounded down to the second.
--
--     time.toDate 951868799.5
--       --> { year = 2000; month = 2; day = 29; hour = 23; minute = 59; second = 59 }
toDate (time: Double) : Date =
  let seconds = math.toInt (math.floor time) in
  let days = int.floorDivide seconds 86400 in
  let inDay = int.modulo seconds 86400 in
  -- Months are counted from January 1970; 4800 of them have 146097 days.
  letrec monthAtMost (months: Int) : Int =
    if daysBefore 1970 (months + 1) > days then monthAtMost (months - 1) else months
  in
  let months = monthAtMost (int.floorDivide (days * 4800) 146097 + 1) in
  {
    year = 1970 + int.floorDivide months 12;
    month = int.modulo months 12 + 1;
    day = days - daysBefore 1970 (months + 1) + 1;
    hour = inDay / 3600;
    minute = inDay / 60 % 60;
    second = inDay % 60;
  };

-- The day of the week at a time, from 1 for Monday to 7 for Sunday.
--
--     time.weekday 0.0  --> 4
weekday (time: Double) : Int = int.modulo (math.toInt (math.floor (time / 86400.0)) + 3) 7 + 1;

-- A time as ISO 8601 writes it, to the second.
--
--     time.format (-1.0)  --> "1969-12-31T23:59:59Z"
format (time: Double) : String =
  let date = toDate time in
  let two (number: Int) = string.padStart 2 "0" (toString number) in
  let year = string.padStart 4 "0" (toString (int.abs date.year)) in
  let sign = if date.year < 0 then "-" else "" in
  let clock = "\(two date.hour):\(two date.minute):\(two date.second)" in
  "\(sign)\(year)-\(two date.month)-\(two date.day)T\(clock)Z";
