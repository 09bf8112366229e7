using Hil.Core.Input;
using UnitsNet;

namespace Hil.Host.CommandLine;

/// <summary>Reads the text of <c>--frequency</c>, such as 12GHz.</summary>
internal static class FrequencyOption
{
    public static Frequency Parse(string text)
    {
        if (Dimension.Frequency.TryParse(text, out var hertz) && hertz > 0)
        {
            return Frequency.FromHertz(hertz);
        }

        throw new InputException($"--frequency is {UserText.Quote(text)}; it must be {Dimension.Frequency.Allowed}.");
    }
}
