using System.Diagnostics.CodeAnalysis;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>Ends a command with an entry in the error queue.</summary>
internal sealed class ScpiException(int code) : Exception(ScpiError.Text(code))
{
    public int Code => code;

    public static void ThrowIf([DoesNotReturnIf(true)] bool condition, int code)
    {
        if (condition)
        {
            throw new ScpiException(code);
        }
    }
}
