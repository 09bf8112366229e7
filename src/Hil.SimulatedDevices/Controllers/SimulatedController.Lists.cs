using System.IO.Hashing;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Serving;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Controllers;

// The LIST commands.
public sealed partial class SimulatedController
{
    private static readonly TimeSpan LongestWaitForInstantList = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<int, ReadOnlyMemory<byte>> _listMemory = [];
    private readonly Setting<string> _stepping;
    private readonly Setting<double> _dwell;
    private ListPlayer? _player;

    private void AddListCommands()
    {
        Handle("LIST:DATA", StoreList);
        Handle("LIST:RUN", RunList);
        Command("LIST:ABORt", () => _player?.Stop());
        Query("LIST:STATus?", ListStatus);
        Command("*TRG", TriggerList);
    }

    private void RequireNoList() => ScpiException.ThrowIf(_player is { Running: true }, ScpiError.SettingsConflict);

    private string ReadStepping(ScpiCall call)
    {
        RequireNoList();
        return call.Expect(1).Choice(0, "TIMer", "TRIGger");
    }

    private string ListStatus()
    {
        AwaitInstantList();
        return _player is { } list
            ? Invariant($"{FormatFlag(list.Running)},{list.Steps},{list.Answers},{list.StrayEdges}")
            : "0,0,0,0";
    }

    private void TriggerList()
    {
        ScpiException.ThrowIf(_player is not { Running: true }, ScpiError.TriggerIgnored);
        if (_player.Trigger())
        {
            Play(_player);
        }
    }

    private void StoreList(ScpiCall call)
    {
        var first = (int)call.Expect(2).Integer(0, 0, int.MaxValue);
        var packed = PatternBlock.Read(call.Block(1), Board.PatternBytes, Board.ListCapacity - first);
        var count = packed.Length / Board.PatternBytes;
        ScpiException.ThrowIf(_player?.UsesSlots(first, count) == true, ScpiError.SettingsConflict);
        for (var i = 0; i < count; i++)
        {
            _listMemory[first + i] = packed.Slice(i * Board.PatternBytes, Board.PatternBytes).ToArray();
        }
    }

    private void RunList(ScpiCall call)
    {
        var first = (int)call.Expect(3).Integer(0, 0, Board.ListCapacity - 1);
        var count = (int)call.Integer(1, 1, Board.ListCapacity - first);
        var expectedCrc = call.Integer(2, 0, uint.MaxValue);
        RequireNoList();
        var timing = new ListTiming(ByTimer: _stepping == "TIM", _ramp, _settling, _dwell);
        ScpiException.ThrowIf(timing.ByTimer && timing.Dwell <= 0, ScpiError.SettingsConflict);

        var slots = Enumerable.Range(first, count).Select(ReadSlot).ToList();
        var crc = new Crc32();
        slots.ForEach(packed => crc.Append(packed.Span));
        ScpiException.ThrowIf(crc.GetCurrentHashAsUInt32() != expectedCrc, ScpiError.ListCrc);

        var patterns = slots.Select(packed => Board.Unpack(packed.Span)).ToArray();
        Array.ForEach(patterns, RequireAllowedLevels);
        _player = new ListPlayer(first, patterns, timing, _cable, Latch);
        Play(_player);
    }

    private ReadOnlyMemory<byte> ReadSlot(int slot) =>
        _listMemory.TryGetValue(slot, out var packed) ? packed : new byte[Board.PatternBytes];

    private void Play(ListPlayer list)
    {
        Worker.Start(() => RunSteps(list, ModelsTime ? new Pacer() : null));
        AwaitInstantList();
    }

    /// <summary>
    /// In instant time a list is over before the next command, unless its physics takes so long that the host would
    /// time out.
    /// </summary>
    private void AwaitInstantList()
    {
        if (!ModelsTime && _player is { Running: true, Waiting: false })
        {
            Monitor.Wait(Gate, LongestWaitForInstantList);
        }
    }

    /// <summary>Steps until the list ends, or waits for an edge.</summary>
    private void RunSteps(ListPlayer list, Pacer? pacer)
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

            pacer?.Wait(seconds, exactly: false, CancellationToken.None);
            lock (Gate)
            {
                list.EndStep();
            }
        }
    }
}
