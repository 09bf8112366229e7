using System.Globalization;
using Hil.Host.Association;
using Hil.Host.CommandLine;

// What is printed is read by scripts as often as by people.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (args is ["associate", ..])
{
    SolverWarmUp.Start();
}

// No native provider is installed, and looking for one takes time. The APs already keep every core busy, so splitting
// each small FFT as well only makes threads wait on each other.
MathNet.Numerics.Control.UseManaged();
MathNet.Numerics.Control.UseSingleThread();
ConsoleEncoding.UseUnicode();
using var interruption = new Interruption();
return await HilCommand.RunAsync(args, Console.Out, Console.Error, interruption.Token);
