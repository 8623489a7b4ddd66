-- A sound ends after its length in frames, though the speakers play it in real time. Games wait for that end.
local modules, clock = part("modules"), part("clock")

modules.change("audio", function(audio, real_audio)
  local methods, real = debug.getregistry().Source, {}
  for name, method in pairs(methods) do real[name] = method end
  -- For each Source: `position` in seconds, which it had at the time `since` if it is playing.
  local tracks, count = setmetatable({}, { __mode = "k" }), 0

  -- Brings a source's track up to now. Nil for a queue, which only the speakers empty, and for what is no source.
  local function track_of(source)
    local ok, kind = pcall(real.getType, source)
    if not ok or kind == "queue" then return nil end
    if not tracks[source] then
      count = count + 1
      tracks[source] = { position = 0, length = real.getDuration(source), number = count }
    end
    local track, now = tracks[source], clock.milliseconds() / 1000
    if not track.since then return track end
    -- Nothing is stored unless it ends, so that asking changes no later answer by a rounding.
    local position = track.position + (now - track.since) * real.getPitch(source)
    if track.length <= 0 or position < track.length then return track, position end
    if real.isLooping(source) then return track, position % track.length end
    track.position, track.since = 0, nil
    return track
  end

  -- Runs the real method after `change(track, source, ...)`, which finds the track's position up to date.
  local function follow(name, change)
    methods[name] = function(source, ...)
      local track, position = track_of(source)
      if track then
        track.position, track.since = position or track.position, position and clock.milliseconds() / 1000
        change(track, source, ...)
      end
      return real[name](source, ...)
    end
  end

  local function samples_per_second(source, track) return real.getDuration(source, "samples") / track.length end

  follow("stop", function(track) track.position, track.since = 0, nil end)
  follow("pause", function(track) track.since = nil end)
  follow("setPitch", function() end)
  follow("setLooping", function() end)
  follow("seek", function(track, source, offset, unit)
    track.position = (tonumber(offset) or 0) / (unit == "samples" and samples_per_second(source, track) or 1)
  end)

  function methods.play(source)
    local track = track_of(source)
    if not track then return real.play(source) end
    if not track.since and track.position == 0 then real.stop(source) end
    track.since = track.since or clock.milliseconds() / 1000
    -- It may fail, since in a fast step more sounds play at once than OpenAL has voices.
    real.play(source)
    return true
  end

  function methods.isPlaying(source)
    local track = track_of(source)
    if not track then return real.isPlaying(source) end
    return track.since ~= nil
  end

  function methods.tell(source, unit)
    local track, position = track_of(source)
    if not track then return real.tell(source, unit) end
    position = position or track.position
    return unit == "samples" and math.floor(position * samples_per_second(source, track)) or position
  end

  local function playing()
    local sources = {}
    for source in pairs(tracks) do
      local track = track_of(source)
      if track and track.since then sources[#sources + 1] = source end
    end
    table.sort(sources, function(a, b) return tracks[a].number < tracks[b].number end)
    return sources
  end

  function audio.getActiveSourceCount() return #playing() end

  -- Each takes sources one by one or in a list. With none, stop and pause mean all.
  for _, name in ipairs({ "play", "stop", "pause" }) do
    audio[name] = function(...)
      local is_for_all = ... == nil and name ~= "play"
      local sources = is_for_all and playing() or type((...)) == "table" and ... or { ... }
      if not is_for_all and type(sources[1]) ~= "userdata" then return real_audio[name](...) end
      for _, source in ipairs(sources) do methods[name](source) end
      if is_for_all then real_audio[name]() end
      if name == "play" then return true end
      if is_for_all and name == "pause" then return sources end
    end
  end
end)
