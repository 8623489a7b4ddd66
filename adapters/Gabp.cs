// A gabp-host adapter for .NET Standard 2.0 (Unity, Mono, .NET). Copy this file into your game. MIT licence.
//
//   var adapter = new Gabp.Adapter("mygame");
//   adapter.Tool("player/heal", new { description = "Heal.", @params = new { amount = "integer" } }, Heal);
//   adapter.Poll(); // once a frame
//
// Use it from one thread.

// Compilers before C# 8 know no nullable annotations, so this file has none.
#pragma warning disable 1691, 8600, 8601, 8602, 8603, 8604, 8618, 8620, 8625
using System;
using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Diagnostics;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using System.Threading;

namespace Gabp
{
    /// <summary>Arguments are null, bool, long, ulong, double, string, or lists and dictionaries of them.</summary>
    public delegate object Handler(Dictionary<string, object> args, Call call);

    /// <summary>Gets the new value of a state component, in the same types as arguments.</summary>
    public delegate void SetHandler(object value, Call call);

    /// <summary>One run of a handler. Its return value is the answer, unless it calls Defer or Ask.</summary>
    public sealed class Call
    {
        internal Request Request;
        internal string Component;
        bool isDeferred;

        /// <summary>True once nobody waits for the answer any more.</summary>
        public bool Cancelled { get; internal set; }
        /// <summary>What a resource's handler is asked for.</summary>
        public string Uri => Json.Field(Request.Message, "uri") as string;
        /// <summary>For whom a setter is to change the state, if the client has said.</summary>
        public string PlayerId => Json.Field(Request.Message, "playerId") as string;

        bool IsOpen => Request.OpenCalls.Contains(this);

        /// <summary>Keeps the call open after its handler returns, until Finish or Fail.</summary>
        public void Defer() => isDeferred = true;

        public void Progress(double progress, double? total = null, string message = null)
        {
            if (!IsOpen) return;
            Request.Adapter.Tell("progress", "id", Request.Id, "progress", progress, "total", total, "message", message);
        }

        /// <summary>Asks the user ("elicitation") or the model ("sampling").</summary>
        /// <remarks>The handler then takes the call over. It gets the MCP result, or only the key "error".</remarks>
        public void Ask(string kind, object parameters, Handler handler)
        {
            Defer();
            Action<Dictionary<string, object>> hear = answer => Run(() => handler(answer, this));
            string line;
            try
            {
                if (!IsOpen || Request.Question != null)
                {
                    throw new InvalidOperationException("the call is over, or has an open question");
                }
                if ((kind != "elicitation" && kind != "sampling") || Json.Write(parameters)[0] != '{')
                {
                    throw new ArgumentException("ask takes \"elicitation\" or \"sampling\", and an object");
                }
                line = Adapter.Encode("ask", "id", Request.Id, "kind", kind, "params", parameters);
            }
            catch (Exception error)
            {
                Request.Adapter.Inbox.Enqueue(() => hear(Json.Map("error", Adapter.Cause(error))));
                return;
            }
            Request.Question = hear;
            Request.Adapter.Send(line);
        }

        public void Finish(object result = null)
        {
            if (!IsOpen) return;
            string line = null;
            try
            {
                if (Component == null) line = Adapter.Encode("result", "id", Request.Id, "result", result);
                else Request.Applied[Component] = Json.Field(Request.Message["updates"], Component);
            }
            catch (Exception error)
            {
                Fail("the result cannot be JSON: " + Adapter.Cause(error));
                return;
            }
            Request.Settle(this, line);
        }

        public void Fail(string message)
        {
            if (!IsOpen) return;
            if (message?.Length > 1 << 16) message = message.Substring(0, 1 << 16);
            if (Component != null) Request.Errors.Add(Json.Map("field", Component, "message", message));
            var line = Component == null ? Adapter.Encode("error", "id", Request.Id, "message", message) : null;
            Request.Settle(this, line);
        }

        internal void Run(Func<object> handler)
        {
            isDeferred = false;
            object result;
            try { result = handler(); }
            catch (Exception error)
            {
                Request.Adapter.Report(Adapter.Describe(error.ToString));
                Fail(Adapter.Describe(() => error.Message));
                return;
            }
            if (!isDeferred) Finish(result);
        }
    }

    /// <summary>A call, read or set of the host. A set has a Call for each component, and one answer.</summary>
    sealed class Request
    {
        public readonly List<Call> OpenCalls = new List<Call>();
        public readonly Dictionary<string, object> Applied = new Dictionary<string, object>();
        public readonly List<object> Errors = new List<object>();
        public Adapter Adapter;
        public Dictionary<string, object> Message;
        public long Id;
        public Action<Dictionary<string, object>> Question;

        public void Settle(Call call, string line)
        {
            OpenCalls.Remove(call);
            if (OpenCalls.Count > 0) return;
            End();
            if (line != null) Adapter.Send(line);
            else Adapter.Tell("result", "id", Id, "result", Json.Map("applied", Applied, "errors", Errors));
        }

        public void Hear(Dictionary<string, object> answer)
        {
            var question = Question;
            Question = null;
            if (question != null) Adapter.Inbox.Enqueue(() => question(answer));
        }

        public void End()
        {
            Adapter.Requests.Remove(Id);
            foreach (var call in OpenCalls) call.Cancelled = true;
            OpenCalls.Clear();
            Hear(Json.Map("error", "the call is over"));
        }
    }

    /// <summary>The game's end of the link.</summary>
    public sealed class Adapter : IDisposable
    {
        const string Prefix = "@gabp ";
        const int RetryMs = 500, MostWarnings = 100;

        /// <summary>If set, stdin is read on any link, and Poll passes on the lines that are not the host's.</summary>
        public Action<string> OnLine;
        /// <summary>Gets each warning once. In Unity, set it to Debug.LogWarning.</summary>
        public Action<string> OnWarning = text => Console.Error.WriteLine(text);

        internal readonly Dictionary<long, Request> Requests = new Dictionary<long, Request>();
        internal readonly Queue<Action> Inbox = new Queue<Action>();

        readonly string name, token, bridgeFile;
        readonly int port;
        readonly bool usesStdio;
        readonly Dictionary<string, Entry> tools = new Dictionary<string, Entry>();
        readonly Dictionary<string, Entry> resources = new Dictionary<string, Entry>();
        readonly Dictionary<string, SetHandler> setters = new Dictionary<string, SetHandler>();
        readonly Dictionary<string, object> state = new Dictionary<string, object>();
        readonly HashSet<string> channels = new HashSet<string>(), warned = new HashSet<string>();
        readonly Stopwatch clock = Stopwatch.StartNew();
        Link link, console;
        string unsentAttention;
        long nextTry;
        bool needsHello = true, hasGreeted, isClosed;

        /// <summary>The port and the token default to the host's variables, then to its bridge file.</summary>
        public Adapter(string name, int port = 0, string token = null, string bridgeFile = null)
        {
            if (port == 0) int.TryParse(Variable("GABP_ADAPTER_PORT"), out port);
            this.name = name;
            this.port = port;
            this.token = token ?? Variable("GABP_ADAPTER_TOKEN");
            this.bridgeFile = bridgeFile;
            usesStdio = port == 0 && Variable("GABP_ADAPTER_STDIO") != null;
        }

        /// <summary>Offers a tool. The spec has description, and params or inputSchema.</summary>
        public void Tool(string name, object spec, Handler handler) => Offer(tools, "name", name, spec, handler);

        /// <summary>Offers a resource, or a template whose variables the handler gets.</summary>
        public void Resource(string uri, object spec, Handler handler) => Offer(resources, "uri", uri, spec, handler);

        /// <summary>Tells subscribers that a resource has new content.</summary>
        public void Changed(string uri) => Tell("changed", "uri", uri);

        /// <summary>Lets clients change a state component. The handler publishes what comes of it.</summary>
        public void Setter(string component, SetHandler handler)
        {
            // Nobody can catch what an async void method throws, so it would end the game.
            if (handler?.Method.IsDefined(typeof(AsyncStateMachineAttribute), false) == true)
            {
                Warn("left out the setter of " + component + ", which is async: use Defer and Finish");
            }
            else setters[component] = handler;
        }

        /// <summary>Announces a channel before its first event, so that clients can subscribe in time.</summary>
        public void Channel(string name) => needsHello |= channels.Add(name);

        public void Emit(string channel, object payload = null)
        {
            Channel(channel);
            Tell("event", "channel", channel, "payload", payload);
        }

        /// <summary>Each member replaces a state component. Each new host gets them again.</summary>
        public void Publish(object components)
        {
            try { foreach (var member in Json.Members(components)) state[member.Key] = member.Value; }
            catch (Exception error)
            {
                WarnOfDropped("state", error);
                return;
            }
            Tell("state", "state", components);
        }

        /// <summary>Tells the agent of something urgent. Without a host, the latest one waits for the next.</summary>
        public void Attention(string summary, string severity = "error", bool? blocking = null)
        {
            var line = blocking == null
                ? EncodeOrWarn("attention", "summary", summary, "severity", severity)
                : EncodeOrWarn("attention", "summary", summary, "severity", severity, "blocking", blocking);
            if (hasGreeted) Send(line);
            else unsentAttention = line;
        }

        /// <summary>Runs the handlers of the calls that have come, and never waits.</summary>
        /// <returns>False once stdin has ended, or after Dispose.</returns>
        public bool Poll()
        {
            try
            {
                if (link == null && !isClosed && clock.ElapsedMilliseconds >= nextTry) Open();
                if (link != null && link.IsReady())
                {
                    Send("");
                    // Cancellations are read first: a call that timed out while the game was paused must not run now.
                    link.Read().ForEach(Receive);
                }
            }
            catch (Exception error)
            {
                Warn("the link failed: " + Cause(error));
                if (link != null) link.HasEnded = true;
            }
            if (link != null && link.HasEnded && !usesStdio) Drop();
            if (OnLine != null && !usesStdio && !isClosed)
            {
                console = console ?? new StdioLink();
                console.Read().ForEach(PassOn);
            }
            // What a handler adds waits for the next frame, so that one which keeps asking holds up nothing.
            for (var left = Inbox.Count; left > 0 && Inbox.Count > 0; left--) Inbox.Dequeue()();
            if ((usesStdio ? link : console)?.HasEnded == true) Dispose();
            return !isClosed;
        }

        public void Dispose()
        {
            isClosed = true;
            Drop();
        }

        // Keys and values in turn, not an anonymous type: Unity's code stripping removes what only reflection reads.
        internal static string Encode(string type, params object[] fields) =>
            Prefix + "{\"type\":\"" + type + "\"," + Json.Write(Json.Map(fields)).Substring(1) + "\n";

        internal static string Cause(Exception error) => Describe(() => error.GetBaseException().Message);

        // An exception's own members may throw.
        internal static string Describe(Func<string> text)
        {
            try { return text(); }
            catch (Exception) { return "an error that cannot be shown"; }
        }

        internal void Tell(string type, params object[] fields)
        {
            if (hasGreeted) Send(EncodeOrWarn(type, fields));
        }

        internal void Send(string line)
        {
            var current = link;
            try { current?.Write(needsHello ? Greeting() + line : line); }
            catch (Exception) { current.HasEnded = true; }
        }

        internal void Report(string text)
        {
            try { OnWarning?.Invoke("gabp: " + text); }
            catch (Exception) { }
        }

        static string Variable(string name)
        {
            var value = Environment.GetEnvironmentVariable(name);
            return value == "" ? null : value;
        }

        void Offer(Dictionary<string, Entry> entries, string key, string name, object spec, Handler handler)
        {
            try
            {
                var copy = (Dictionary<string, object>)Json.Parse(Json.Write(spec ?? Json.Map()));
                copy[key] = name;
                entries[name] = new Entry { Spec = copy, Handler = handler };
                needsHello = true;
            }
            catch (Exception error) { Warn("left out " + name + ", whose spec is no JSON object: " + Cause(error)); }
        }

        void Open()
        {
            nextTry = clock.ElapsedMilliseconds + RetryMs;
            if (usesStdio)
            {
                link = new StdioLink();
                return;
            }
            var found = port != 0 && token != null ? null : BridgeMetadata();
            var foundPort = (int)(Json.Field(found, "adapterPort") as long? ?? 0);
            var chosenPort = port != 0 ? port : foundPort;
            var foundToken = foundPort == chosenPort ? Json.Field(found, "adapterToken") as string : null;
            var chosenToken = token ?? foundToken;
            if (chosenPort <= 0 || chosenPort > 65535 || chosenToken == null) return;
            link = new SocketLink(chosenPort, chosenToken);
        }

        object BridgeMetadata()
        {
            var folders = Path.DirectorySeparatorChar == '\\'
                ? new[] { Variable("APPDATA") }
                : new[] { Variable("HOME") + "/Library/Application Support", Variable("HOME") + "/.config" };
            var path = folders.Select(folder => bridgeFile ?? folder + "/gabp/bridge.json").FirstOrDefault(File.Exists);
            try { return path == null ? null : Json.Field(Json.Parse(File.ReadAllText(path)), "metadata"); }
            catch (Exception) { return null; }
        }

        void Drop()
        {
            // The next host counts its requests from 1 again, so no answer for this one may reach it.
            foreach (var request in Requests.Values.ToList()) request.End();
            link?.Close();
            link = null;
            needsHello = true;
            hasGreeted = false;
        }

        string Greeting()
        {
            var text = EncodeOrWarn("hello", "name", name, "token", link.Token, "events", channels,
                "tools", tools.Values.Select(it => it.Spec), "resources", resources.Values.Select(it => it.Spec));
            if (!hasGreeted)
            {
                text += string.Concat(state.Select(it => EncodeOrWarn("state", "state", Json.Map(it.Key, it.Value))));
                text += unsentAttention;
            }
            needsHello = false;
            hasGreeted = true;
            unsentAttention = null;
            return text;
        }

        // Throwing here would crash the game only while a host is watching.
        string EncodeOrWarn(string type, params object[] fields)
        {
            try { return Encode(type, fields); }
            catch (Exception error)
            {
                WarnOfDropped(type, error);
                return "";
            }
        }

        void WarnOfDropped(string type, Exception error) =>
            Warn("dropped one " + type + " message, which cannot be JSON: " + Cause(error));

        void Warn(string text)
        {
            if (warned.Count < MostWarnings && warned.Add(text)) Report(text);
        }

        void PassOn(string line) => Inbox.Enqueue(() => OnLine?.Invoke(line));

        void Receive(string line)
        {
            if (!line.StartsWith(Prefix, StringComparison.Ordinal))
            {
                if (usesStdio) PassOn(line);
                return;
            }
            Dictionary<string, object> message;
            try { message = Json.Parse(line.Substring(Prefix.Length)) as Dictionary<string, object>; }
            catch (Exception) { return; }
            var type = Json.Field(message, "type") as string;
            var id = Json.Field(message, "id") as long? ?? 0;
            Request request;
            Requests.TryGetValue(id, out request);
            if (type == "call" || type == "read" || type == "set")
            {
                Accept(type, Requests[id] = new Request { Adapter = this, Id = id, Message = message });
            }
            if (type == "cancel") request?.End();
            if (type == "answer")
            {
                request?.Hear(Part(message, "result") ?? Json.Map("error", Json.Field(message, "error")));
            }
            if (type == "refused") Warn(Json.Field(message, "message") as string);
        }

        static Dictionary<string, object> Part(object message, string key) =>
            Json.Field(message, key) as Dictionary<string, object>;

        void Accept(string type, Request request)
        {
            var message = request.Message;
            if (type == "set")
            {
                foreach (var key in (Part(message, "updates") ?? Json.Map()).Keys.ToList())
                {
                    Start(request, key, call =>
                    {
                        if (setters.ContainsKey(key)) setters[key](Json.Field(message["updates"], key), call);
                        else call.Fail(name + " cannot set that: use one of its tools");
                        return null;
                    });
                }
                return;
            }
            Start(request, null, call =>
            {
                var entries = type == "call" ? tools : resources;
                var key = call.Uri ?? Json.Field(message, "name") as string ?? "";
                var template = Json.Field(message, "template") as string ?? key;
                Entry entry;
                if (entries.TryGetValue(key, out entry) || entries.TryGetValue(template, out entry))
                {
                    return entry.Handler(Part(message, "arguments") ?? Part(message, "variables") ?? Json.Map(), call);
                }
                call.Fail(name + " has no " + (type == "call" ? "tool " : "resource ") + key);
                return null;
            });
        }

        void Start(Request request, string component, Func<Call, object> handler)
        {
            var call = new Call { Request = request, Component = component };
            request.OpenCalls.Add(call);
            Inbox.Enqueue(() =>
            {
                if (!call.Cancelled) call.Run(() => handler(call));
            });
        }

        sealed class Entry
        {
            public object Spec;
            public Handler Handler;
        }
    }

    abstract class Link
    {
        public string Token = "";
        public volatile bool HasEnded;

        public virtual bool IsReady() => true;
        public abstract List<string> Read();
        public abstract void Write(string text);
        public virtual void Close() { }
    }

    /// <summary>Uses the raw streams, because Console.In and Console.Out go through the code page on Windows.</summary>
    sealed class StdioLink : Link
    {
        const int PatienceMs = 100, ClosingMs = 1000;

        readonly ConcurrentQueue<string> inbox = new ConcurrentQueue<string>();
        readonly Stream output = Console.OpenStandardOutput();
        readonly StringBuilder unsent = new StringBuilder();
        readonly ManualResetEventSlim drained = new ManualResetEventSlim(true);

        public StdioLink()
        {
            new Thread(Pump) { IsBackground = true, Name = "gabp" }.Start();
            new Thread(Drain) { IsBackground = true, Name = "gabp" }.Start();
        }

        public override List<string> Read()
        {
            var lines = new List<string>();
            for (string line; inbox.TryDequeue(out line);)
            {
                if (line == null) HasEnded = true;
                else lines.Add(line);
            }
            return lines;
        }

        /// <summary>Waits a moment, which keeps the text in order with the game's, but not for a stuck host.</summary>
        public override void Write(string text)
        {
            if (text == "") return;
            int patience;
            lock (unsent)
            {
                patience = drained.IsSet ? PatienceMs : unsent.Length > Json.MostBytes ? Timeout.Infinite : 0;
                // Text that is written late may find the game in the middle of a line.
                unsent.Append(!drained.IsSet && unsent.Length == 0 ? "\n" : "").Append(text);
                drained.Reset();
                Monitor.Pulse(unsent);
            }
            drained.Wait(patience);
        }

        public override void Close() => drained.Wait(ClosingMs);

        void Drain()
        {
            while (true)
            {
                byte[] bytes;
                lock (unsent)
                {
                    if (unsent.Length == 0) drained.Set();
                    while (unsent.Length == 0) Monitor.Wait(unsent);
                    bytes = Encoding.ASCII.GetBytes(unsent.ToString());
                    unsent.Clear();
                }
                try
                {
                    // Console.Out locks itself for each line, so no other thread's line lands inside ours.
                    lock (Console.Out)
                    {
                        output.Write(bytes, 0, bytes.Length);
                        output.Flush();
                    }
                }
                catch (Exception) { HasEnded = true; }
            }
        }

        void Pump()
        {
            try
            {
                var input = new StreamReader(Console.OpenStandardInput(), new UTF8Encoding(false), false, 1 << 16);
                for (string line; (line = input.ReadLine()) != null;) inbox.Enqueue(line);
            }
            catch (Exception) { }
            inbox.Enqueue(null);
        }
    }

    /// <summary>Nothing here waits: what the host cannot take yet is kept for the next Write.</summary>
    sealed class SocketLink : Link
    {
        const int Chunk = 1 << 16, SureToFit = 2048;

        readonly Socket socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        readonly Queue<byte[]> unsent = new Queue<byte[]>();
        readonly byte[] buffer = new byte[Chunk];
        MemoryStream unfinished = new MemoryStream();
        int offset, size;
        bool isConnected;

        public SocketLink(int port, string token)
        {
            Token = token;
            socket.Blocking = false;
            socket.NoDelay = true;
            try { socket.Connect(new IPEndPoint(IPAddress.Loopback, port)); }
            catch (SocketException error)
            {
                var code = error.SocketErrorCode;
                HasEnded = code != SocketError.WouldBlock && code != SocketError.InProgress;
            }
        }

        public override bool IsReady()
        {
            if (isConnected || HasEnded) return isConnected;
            var isWritable = socket.Poll(0, SelectMode.SelectWrite);
            HasEnded = socket.Poll(0, SelectMode.SelectError) || (isWritable && !socket.Connected);
            return isConnected = isWritable && !HasEnded;
        }

        public override List<string> Read()
        {
            var lines = new List<string>();
            while (socket.Poll(0, SelectMode.SelectRead))
            {
                SocketError error;
                int length = socket.Receive(buffer, 0, Chunk, SocketFlags.None, out error), start = 0;
                if (length <= 0)
                {
                    HasEnded |= error != SocketError.WouldBlock;
                    break;
                }
                for (int end; (end = Array.IndexOf(buffer, (byte)'\n', start, length - start)) >= 0; start = end + 1)
                {
                    unfinished.Write(buffer, start, end - start);
                    lines.Add(Encoding.UTF8.GetString(unfinished.GetBuffer(), 0, (int)unfinished.Length));
                    unfinished = new MemoryStream();
                }
                unfinished.Write(buffer, start, length - start);
            }
            return lines;
        }

        public override void Write(string text)
        {
            if (HasEnded) return;
            if (text != "") unsent.Enqueue(Encoding.ASCII.GetBytes(text));
            var isFull = text != "" && size > Json.MostBytes;
            size += text.Length;
            var error = SocketError.Success;
            // Mono's Send spins until all is sent, even on a non-blocking socket, so it gets only what surely fits.
            while (error == SocketError.Success && unsent.Count > 0 && socket.Poll(0, SelectMode.SelectWrite))
            {
                var first = unsent.Peek();
                var length = Math.Min(SureToFit, first.Length - offset);
                offset += Math.Max(0, socket.Send(first, offset, length, SocketFlags.None, out error));
                if (offset < first.Length) continue;
                size -= unsent.Dequeue().Length;
                offset = 0;
            }
            HasEnded = isFull || (error != SocketError.Success && error != SocketError.WouldBlock);
        }

        public override void Close() => socket.Close();
    }

    /// <summary>Writes ASCII only, and the same under every culture.</summary>
    sealed class Json
    {
        public const int MostBytes = 64 << 20;
        const int MostValues = 2000000, Deepest = 200;
        const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;
        const BindingFlags Hidden = BindingFlags.NonPublic | BindingFlags.Instance;
        static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

        string text;
        int at, written;

        public static object Parse(string text) => new Json { text = text }.ReadValue(0);

        public static string Write(object value) => new Json().Write(new StringBuilder(), value, 0).ToString();

        /// <summary>An object, from keys and values in turn.</summary>
        public static Dictionary<string, object> Map(params object[] fields)
        {
            var map = new Dictionary<string, object>();
            for (var index = 0; index < fields.Length; index += 2) map[(string)fields[index]] = fields[index + 1];
            return map;
        }

        public static object Field(object map, string key)
        {
            object value = null;
            (map as Dictionary<string, object>)?.TryGetValue(key, out value);
            return value;
        }

        /// <summary>A dictionary's entries, or public fields and the properties that only hold a value.</summary>
        public static IEnumerable<KeyValuePair<string, object>> Members(object value)
        {
            var map = value as IDictionary;
            if (map != null) return map.Keys.Cast<object>().Select(key => Pair(key, map[key]));
            var pairs = value as IEnumerable<KeyValuePair<string, object>>;
            if (pairs != null) return pairs;
            var type = value.GetType();
            if (type.Name.StartsWith("<>", StringComparison.Ordinal) && type.Name.Contains("Anon"))
            {
                // Code stripping takes the properties of an anonymous type, and leaves their fields, named "<name>…".
                return type.GetFields(Hidden).Select(it => Pair(it.Name.Split('<', '>')[1], it.GetValue(value)));
            }
            // A computed property, such as a vector's "normalized", may never end.
            var properties = type.GetProperties(Visible).Where(it =>
                it.GetGetMethod() != null && it.GetIndexParameters().Length == 0 && (it.CanWrite || HasField(it)));
            return type.GetFields(Visible).Select(it => Pair(it.Name, it.GetValue(value)))
                .Concat(properties.Select(it => Pair(it.Name, it.GetValue(value, null))));
        }

        static bool HasField(PropertyInfo property) =>
            property.DeclaringType.GetFields(Hidden)
                .Any(field => field.Name.StartsWith("<" + property.Name + ">", StringComparison.Ordinal));

        static KeyValuePair<string, object> Pair(object key, object value) =>
            new KeyValuePair<string, object>(Convert.ToString(key, Invariant), value);

        StringBuilder Write(StringBuilder json, object value, int depth)
        {
            if (depth > Deepest) throw new ArgumentException("it nests too deeply, or holds itself");
            // An endless sequence, or a few lists that hold each other many times, would never be done.
            if (++written > MostValues || json.Length + (value as string ?? "").Length > MostBytes)
            {
                throw new ArgumentException("it is too large, or holds itself");
            }
            if (value == null) return json.Append("null");
            if (value is bool) return json.Append((bool)value ? "true" : "false");
            if (value is string || value is char || value is Enum || value is Guid || value is TimeSpan || value is Uri)
            {
                return WriteString(json, value.ToString());
            }
            if (value is DateTime || value is DateTimeOffset)
            {
                return WriteString(json, ((IFormattable)value).ToString("o", Invariant));
            }
            if (value is byte[]) return Write(json, Convert.ToBase64String((byte[])value), depth);
            if (value is double || value is float)
            {
                var digits = ((IFormattable)value).ToString("R", Invariant);
                if (char.IsDigit(digits[digits.Length - 1])) return json.Append(digits);
                throw new ArgumentException(digits + " is not a JSON number");
            }
            if (value.GetType().IsPrimitive || value is decimal) return json.Append(Convert.ToString(value, Invariant));
            if (value is Delegate || value is IAsyncResult) throw new ArgumentException("it holds a task or delegate");

            var separator = "";
            if (value is IEnumerable && !(value is IDictionary || value is IEnumerable<KeyValuePair<string, object>>))
            {
                json.Append('[');
                foreach (var item in (IEnumerable)value)
                {
                    Write(json.Append(separator), item, depth + 1);
                    separator = ",";
                }
                return json.Append(']');
            }
            json.Append('{');
            foreach (var member in Members(value))
            {
                Write(WriteString(json.Append(separator), member.Key).Append(':'), member.Value, depth + 1);
                separator = ",";
            }
            return json.Append('}');
        }

        static StringBuilder WriteString(StringBuilder json, string value)
        {
            json.Append('"');
            foreach (var c in value)
            {
                if (c == '"' || c == '\\') json.Append('\\').Append(c);
                else if (c < ' ' || c > '~') json.Append("\\u").Append(((int)c).ToString("x4"));
                else json.Append(c);
            }
            return json.Append('"');
        }

        bool Take(char mark)
        {
            while (char.IsWhiteSpace(text[at])) at++;
            if (text[at] != mark) return false;
            at++;
            return true;
        }

        void Expect(char mark)
        {
            if (!Take(mark)) throw new FormatException("Expected " + mark + " at " + at);
        }

        object ReadValue(int depth)
        {
            if (depth > Deepest) throw new FormatException("Nested too deeply");
            if (Take('"')) return ReadString();
            if (Take('['))
            {
                var list = new List<object>();
                while (!Take(']'))
                {
                    if (list.Count > 0) Expect(',');
                    list.Add(ReadValue(depth + 1));
                }
                return list;
            }
            if (!Take('{')) return ReadWord();
            var map = new Dictionary<string, object>();
            while (!Take('}'))
            {
                if (map.Count > 0) Expect(',');
                Expect('"');
                var key = ReadString();
                Expect(':');
                map[key] = ReadValue(depth + 1);
            }
            return map;
        }

        object ReadWord()
        {
            var start = at;
            while (at < text.Length && (char.IsLetterOrDigit(text[at]) || "+-.".IndexOf(text[at]) >= 0)) at++;
            var word = text.Substring(start, at - start);
            long signed;
            ulong unsigned;
            if (word == "null") return null;
            if (word == "true" || word == "false") return word == "true";
            if (long.TryParse(word, NumberStyles.AllowLeadingSign, Invariant, out signed)) return signed;
            if (ulong.TryParse(word, NumberStyles.None, Invariant, out unsigned)) return unsigned;
            return double.Parse(word, NumberStyles.Float, Invariant);
        }

        string ReadString()
        {
            var result = new StringBuilder();
            for (char c; (c = text[at++]) != '"';)
            {
                if (c != '\\') result.Append(c);
                else if ((c = text[at++]) != 'u') result.Append("\"\\/\b\f\n\r\t"["\"\\/bfnrt".IndexOf(c)]);
                else result.Append((char)Convert.ToInt32(text.Substring((at += 4) - 4, 4), 16));
            }
            return result.ToString();
        }
    }
}
