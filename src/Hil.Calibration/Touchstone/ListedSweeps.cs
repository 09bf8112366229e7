using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>Reads the chosen trace of each file in a list, and refuses files that were not exported alike.</summary>
/// <param name="source">What messages call the list.</param>
internal sealed class ListedSweeps(string source, (int To, int From)? parameter)
{
    private const double ReferenceTolerance = 0.01;
    private const int MostNamed = 16;

    private AnalyserSweep? _first;

    public ListedTrace Read(string path)
    {
        var file = AnalyserSweep.Read(path);
        _first ??= file;
        var hasOtherReferences = file
            .References.Zip(_first.References)
            .Any(pair => (pair.First - pair.Second).Magnitude > ReferenceTolerance * pair.Second.Magnitude);
        if (hasOtherReferences || !file.Traces.Keys.ToHashSet().SetEquals(_first.Traces.Keys))
        {
            throw new InputException(
                $"{path}: its ports or reference impedances differ from those of the first file in {source}; "
                    + "export every file alike."
            );
        }

        var ports = parameter ?? file.UsualParameter;
        if (!file.Traces.TryGetValue(ports, out var trace))
        {
            var held = string.Join(
                ", ",
                file.Traces.Keys.Take(MostNamed).Select(AnalyserSweep.Name).DefaultIfEmpty("none")
            );
            throw new InputException(
                Invariant($"{path}: it has no parameter from port {ports.From} to port {ports.To}; ")
                    + Invariant($"choose one that it has: {held}.")
            );
        }

        return new ListedTrace(
            AnalyserSweep.Name(ports),
            file.Frequencies,
            [.. Enumerable.Range(0, file.Frequencies.Count).Select(trace)]
        );
    }
}
