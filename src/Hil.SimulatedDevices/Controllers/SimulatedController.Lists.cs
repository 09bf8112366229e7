using System.IO.Hashing;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Controllers;

// The LIST commands.
public sealed partial class SimulatedController
{
    private static readonly TimeSpan LongestHoldUp = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<int, ReadOnlyMemory<byte>> _memory = [];
    private readonly Setting<string> _stepping;
    private readonly Setting<double> _dwell;
    private ListPlayer? _player;

    private (Setting<string>, Setting<double>) AddListCommands()
    {
        Handle("LIST:DATA", Store);
        Handle("LIST:RUN", Run);
        Command("LIST:ABORt", () => _player?.Stop());
        Query("LIST:STATus?", () =>
        {
            AwaitInstantList();
            return _player is { } list
                ? Invariant($"{(list.Running ? 1 : 0)},{list.Steps},{list.Answers},{list.Strays}")
                : "0,0,0,0";
        });
        Command("*TRG", () =>
        {
            Require(_player is { Running: true }, ScpiError.TriggerIgnored);
            if (_player!.Edge())
            {
                Play(_player);
            }
        });
        var stepping = Setting(
            "LIST:STEP",
            "TIM",
            call =>
            {
                RequireNoList();
                return call.Expect(1).Choice(0, "TIMer", "TRIGger");
            },
            value => value
        );
        return (stepping, Setting("LIST:DWELl", 0.01, call => IdleMicro(call, LongestWait), Micro));
    }

    private void RequireNoList() => Require(_player is not { Running: true }, ScpiError.SettingsConflict);

    private void Store(ScpiCall call)
    {
        var first = (int)call.Expect(2).Integer(0, 0, uint.MaxValue / 2);
        var packed = Payload(call.Block(1), Board.ListCapacity - first);
        var count = packed.Length / Board.PatternBytes;
        Require(_player?.Uses(first, count) != true, ScpiError.SettingsConflict);
        for (var i = 0; i < count; i++)
        {
            _memory[first + i] = packed.Slice(i * Board.PatternBytes, Board.PatternBytes).ToArray();
        }
    }

    private void Run(ScpiCall call)
    {
        var first = (int)call.Expect(3).Integer(0, 0, Board.ListCapacity - 1);
        var slots = Enumerable
            .Range(first, (int)call.Integer(1, 1, Board.ListCapacity - first))
            .Select(slot => _memory.TryGetValue(slot, out var packed) ? packed : new byte[Board.PatternBytes])
            .ToList();
        var crc = new Crc32();
        var expected = call.Integer(2, 0, uint.MaxValue);
        RequireNoList();
        Require(_stepping != "TIM" || _dwell > 0, ScpiError.SettingsConflict);
        slots.ForEach(packed => crc.Append(packed.Span));
        Require(crc.GetCurrentHashAsUInt32() == expected, ScpiError.ListCrc);
        var timing = new ListTiming(_stepping == "TIM", _ramp, _settling, _dwell);
        Play(
            _player = new ListPlayer(
                first,
                [.. slots.Select(packed => Allowed(Board.Unpack(packed.Span)))],
                timing,
                _cable,
                Latch
            )
        );
    }

    private void Play(ListPlayer list)
    {
        Worker.Start(() => Step(list, ModelsTime ? new Pacer() : null));
        AwaitInstantList();
    }

    // In instant time a list is over before the next command, unless its physics takes so long that the host would time
    // out.
    private void AwaitInstantList()
    {
        if (!ModelsTime && _player is { Running: true, Waiting: false })
        {
            Monitor.Wait(Gate, LongestHoldUp);
        }
    }

    private void Step(ListPlayer list, Pacer? pacer)
    {
        while (true)
        {
            double seconds;
            lock (Gate)
            {
                if (!list.Running || list.Waiting)
                {
                    Monitor.PulseAll(Gate);
                    return;
                }

                seconds = list.BeginStep();
            }

            pacer?.Spend(seconds, exactly: false, CancellationToken.None);
            lock (Gate)
            {
                list.EndStep();
            }
        }
    }
}
