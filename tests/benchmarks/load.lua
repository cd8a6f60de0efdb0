-- For wrk, with a thread for each connection. The arguments are a method, then pairs of path and token: one a thread.
local threads = 0

function setup(thread)
  thread:set("number", threads)
  threads = threads + 1
end

function init(args)
  local own = 2 + 2 * (number % ((#args - 1) / 2))
  wrk.method, wrk.path = args[1], args[own]
  wrk.body = args[1] ~= "GET" and '{"title": "Ask for a letter"}' or nil
  wrk.headers["Authorization"] = "Bearer " .. args[own + 1]
  wrk.headers["Content-Type"] = "application/json"
end

function done(summary, latency)
  local errors = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(95) / 1e3,
    latency:percentile(99) / 1e3, errors.status + errors.connect + errors.read + errors.write + errors.timeout)
end
