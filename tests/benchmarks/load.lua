-- For wrk, with a thread for each connection. The arguments are a method, then a path, a token and a body for each thread.
local threads = 0

function setup(thread)
  thread:set("number", threads)
  threads = threads + 1
end

function init(args)
  local own = 2 + 3 * (number % ((#args - 1) / 3))
  wrk.method, wrk.path = args[1], args[own]
  wrk.body = args[1] ~= "GET" and args[own + 2] or nil
  wrk.headers["Authorization"] = "Bearer " .. args[own + 1]
  wrk.headers["Content-Type"] = "application/json"
end

function done(summary, latency)
  local errors = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(95) / 1e3,
    latency:percentile(99) / 1e3, errors.status + errors.connect + errors.read + errors.write + errors.timeout)
end
